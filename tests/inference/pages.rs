//! Which encoding the text is in.

use poletap::{Code, CodePage, Finding, Options};

use crate::articles::{ARTICLES, encoded, sale};
use crate::{alarms, alarms_in, sent};

/// Each language in each of its pages, in small letters and in capitals.
fn cases() -> impl Iterator<Item = (&'static str, [String; 4])> {
    ARTICLES.iter().flat_map(|(pages, articles)| {
        let cases = [articles.map(str::to_owned), articles.map(str::to_uppercase)];
        let distinct = if cases[0] == cases[1] { 1 } else { 2 };
        pages.iter().flat_map(move |&page| cases.clone().into_iter().take(distinct).map(move |case| (page, case)))
    })
}

fn on_page(page: &str, bytes: &[u8]) -> Vec<Finding> {
    alarms(Options::default().code_page(page.parse::<CodePage>().unwrap()), None, sent(bytes))
}

/// The pages that the root cause names as the text's, the likeliest first.
fn pages_named(bytes: &[u8]) -> Vec<String> {
    let root = alarms_in(bytes).into_iter().next().filter(|root| root.code == Code::WrongCodePage);
    let message = root.map(|root| root.message).unwrap_or_default();
    let names = message.split([' ', ',', ';']).filter(|word| word.starts_with(char::is_alphabetic) && *word != "cp437");
    names.filter(|word| word.parse::<CodePage>().is_ok()).map(str::to_owned).collect()
}

#[test]
fn four_articles_name_their_page() {
    let (mut all, mut first, mut wrong) = (0, 0, Vec::new());
    for (page, articles) in cases().filter(|(page, articles)| sale(articles, page) != sale(articles, "cp437")) {
        let bytes = sale(&articles, page);
        all += 1;
        match pages_named(&bytes).iter().position(|name| name == "katakana" || sale(&articles, name) == bytes) {
            Some(rank) => first += usize::from(rank == 0),
            None => wrong.push((page, pages_named(&bytes), articles)),
        }
    }
    println!("page named: {} of {all}, and first in {first}; not {wrong:?}", all - wrong.len());
    assert!(100 * first >= 95 * all && 100 * wrong.len() <= 3 * all);
}

#[test]
fn text_in_the_display_s_page_raises_nothing() {
    for (page, articles) in cases() {
        let found = on_page(page, &sale(&articles, page));
        assert!(found.is_empty(), "{page} {articles:?}: {found:#?}");
    }
    println!("quiet when right: {}", cases().count());
}

#[test]
fn one_word_of_utf8_is_told_from_a_page() {
    let others = ["🍕", "दूध", "პური", "2,49€", "\u{FEFF}Total"];
    for word in ARTICLES.iter().map(|(_, articles)| articles[1]).chain(others).filter(|word| !word.is_ascii()) {
        assert_eq!(alarms_in(&sale(&[word], "utf-8")).first().map(|root| root.code), Some(Code::Utf8Text), "{word}");
    }
    // These bytes are valid UTF-8 too.
    assert_eq!(pages_named(&sale(&["чай", "сок", "кефир"], "cp866")).first().unwrap(), "cp866");
}

#[test]
fn a_currency_sign_beside_a_price_is_enough() {
    for (text, page) in [("2,49 €", "windows-1252"), ("£2.49", "windows-1252"), ("2,49€", "iso-8859-15")] {
        let bytes = [b"\x0cTotal ", &encoded(text, page)[..]].concat();
        assert_eq!(pages_named(&bytes).first().unwrap(), page);
        assert!(on_page(page, &bytes).is_empty());
    }
    for (page, euro) in [("cp437", 0x80), ("cp850", 0xD5), ("cp858", 0x80), ("windows-1252", 0xD5)] {
        assert_eq!(on_page(page, &[&b"\x0cTotal 2,49 "[..], &[euro]].concat())[0].code, Code::WrongCodePage);
    }
}

#[test]
fn letters_that_are_only_tried_out_name_their_page() {
    let cases = [
        ("äöüÄÖÜß", "windows-1252"),
        ("Crème brûlée ÄÖÜ", "windows-1252"),
        ("æøå ÆØÅ", "windows-1252"),
        ("áéíóú ñ", "windows-1252"),
        ("ąćęłńóśźż", "windows-1250"),
        ("ěščřžýáíé", "cp852"),
        ("çğıöşü ÇĞİÖŞÜ", "windows-1254"),
        ("абвгдежз", "windows-1251"),
        ("АБВГДЕ абвгде", "cp866"),
        ("αβγδε", "windows-1253"),
    ];
    for (text, page) in cases {
        let bytes = sale(&[text], page);
        assert_eq!(pages_named(&bytes).first().map(String::as_str), Some(page), "{text}");
        assert!(on_page(page, &bytes).is_empty(), "{text}");
    }
    assert!(alarms_in(&sale(&["äöüÄÖÜß", "éèàçù"], "cp437")).is_empty());
}

#[test]
fn frames_bars_and_signs_are_no_letters() {
    for text in ["┌──┬──┐", "╚═╩═╝", "│Tea│", "║ Tea ║", "██▓▒░ 40%", "■■■", "» Tea «", "½ kg", "4°C", "2 m²", "¿Más?"]
    {
        let found = alarms_in(&sale(&[text], "cp437"));
        assert!(found.is_empty(), "{text}: {found:#?}");
    }
    assert_eq!(on_page("windows-1252", &sale(&["╔════════╗"], "cp437"))[0].code, Code::WrongCodePage);
}

#[test]
fn a_doubt_is_stated_until_more_text_settles_it() {
    assert!(pages_named(&sale(&["forêt"], "windows-1252")).len() > 1);
    assert_eq!(pages_named(&sale(&["forêt", "crème", "pâte à choux", "bière"], "windows-1252")), ["windows-1252"]);
}

#[test]
fn a_long_healthy_start_hides_no_fault() {
    let healthy = sale(&["гречка", "сметана"], "cp866").repeat(300);
    let found = on_page("cp866", &[healthy, sale(&["пельмени", "кефир", "творог"], "windows-1251")].concat());
    assert!(found[0].code == Code::WrongCodePage && found[0].message.contains("windows-1251"), "{found:#?}");
}

#[test]
fn random_bytes_are_seldom_a_language() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut word = || (0..8).map(|_| rng.u8(0x80..)).chain(*b" 2,49\x0c").collect::<Vec<_>>();
    let named = (0..40).filter(|_| !pages_named(&[word(), word(), word()].concat()).is_empty()).count();
    println!("a page named for random bytes: {named} of 40");
    assert!(named <= 8);
}
