//! Groceries in many languages. The words are model-written, and the table of letter pairs was not made from them.

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

const WESTERN: &[&str] = &["windows-1252", "cp850"];
const CENTRAL: &[&str] = &["windows-1250", "cp852", "iso-8859-2"];
const BALTIC: &[&str] = &["windows-1257", "cp775"];
const CYRILLIC: &[&str] = &["windows-1251", "cp866"];

/// Some pages, and four articles of a language that is written in them.
pub const ARTICLES: &[(&[&str], [&str; 4])] = &[
    (WESTERN, ["crème fraîche", "pâté", "bière blonde", "céréales"]),
    (WESTERN, ["hähnchen", "brötchen", "müsli", "kräutertee"]),
    (WESTERN, ["jamón", "azúcar", "champiñones", "atún"]),
    (WESTERN, ["caffè", "tiramisù", "ragù", "babà"]),
    (WESTERN, ["crème", "maïs", "kipsaté", "één liter"]),
    (WESTERN, ["pernil salat", "calçots", "préssec", "cafè sol"]),
    (WESTERN, ["mjölk", "köttbullar", "räkor", "blåbär"]),
    (WESTERN, ["ruisleipä", "jäätelö", "pähkinä", "öljy"]),
    (&["windows-1252", "cp860"], ["feijão", "açúcar", "pão de ló", "limões"]),
    (&["windows-1252", "cp865"], ["rødspætte", "smør", "flæskesteg", "rugbrød"]),
    (&["windows-1252", "cp865"], ["rømme", "blåbær", "pølser", "kjøttdeig"]),
    (&["windows-1252", "cp861"], ["smjör", "harðfiskur", "rúgbrauð", "þorskur"]),
    (&["windows-1252", "cp852"], ["qumësht", "bukë", "djathë", "çaj mali"]),
    (CENTRAL, ["żółty ser", "śmietana", "mąka", "kiełbasa"]),
    (CENTRAL, ["rohlík", "máslo", "kuřecí řízek", "čočka"]),
    (CENTRAL, ["rožok", "bravčové mäso", "kôpor", "ľadový čaj"]),
    (CENTRAL, ["tejföl", "kenyér", "szőlő", "őrölt kávé"]),
    (CENTRAL, ["ćevapčići", "šećer", "pršut", "đumbir"]),
    (CENTRAL, ["čebula", "žemlja", "piščanec", "češnje"]),
    (CENTRAL, ["pâine", "brânză", "smântână", "cârnaţi"]),
    (&["windows-1254", "cp857"], ["yoğurt", "şeker", "kaşar", "fındık"]),
    (BALTIC, ["grietinė", "varškė", "dešra", "ąžuolų sūris"]),
    (BALTIC, ["krējums", "ķiploki", "šķiņķis", "kāposti"]),
    (BALTIC, ["või", "šokolaad", "õunamahl", "jäätis"]),
    (&["windows-1258"], ["bánh mi\u{300}", "phơ\u{309} bo\u{300}", "sư\u{303}a tươi", "nươ\u{301}c đá"]),
    (&["windows-1251", "cp866", "koi8-r"], ["гречка", "сметана", "пельмени", "кефир"]),
    (&["windows-1251"], ["олія", "цукор", "борошно", "ковбаса"]),
    (CYRILLIC, ["кашкавал", "лютеница", "кисело мляко", "баница"]),
    (&["windows-1251"], ["бульба", "смятана", "дранікі", "каўбаса"]),
    (&["windows-1251", "cp855"], ["шећер", "ајвар", "пљескавица", "кајмак"]),
    (&["windows-1251", "cp855"], ["сирење", "шеќер", "јогурт", "брашно"]),
    (&["kz-1048"], ["қымыз", "сүт", "бауырсақ", "ірімшік"]),
    (&["windows-1253", "cp737"], ["φέτα", "γιαούρτι", "ελαιόλαδο", "ζάχαρη"]),
    (&["windows-1255", "cp862"], ["חומוס", "טחינה", "קמח לבן", "שמנת"]),
    (&["windows-1255", "cp862"], ["סומוח", "הניחט", "ןבל חמק", "תנמש"]),
    (&["windows-1256", "cp720"], ["حمص", "زيت زيتون", "طحينة", "سكر"]),
    (&["windows-1256"], ["پنير", "گوشت", "چاي سبز", "زعفران"]),
    (&["cp874"], ["น้ำปลา", "ผัดไทย", "น้ำตาล", "ส้มตำ"]),
    (&["shift-jis"], ["しょうゆ", "納豆", "マヨネーズ", "食パン"]),
    (&["shift-jis"], ["ﾏﾖﾈｰｽﾞ", "ﾁｮｺﾚｰﾄ", "ｻﾝﾄﾞｲｯﾁ", "ﾖｰｸﾞﾙﾄ"]),
    (&["gbk"], ["酱油", "方便面", "矿泉水", "豆腐"]),
    (&["big5"], ["醬油", "滷肉飯", "礦泉水", "豆腐"]),
    (&["euc-kr"], ["김치", "된장찌개", "생수", "두부"]),
];

/// `text` in `page`, by other tables than poletap's where there are any.
pub fn encoded(text: &str, page: &str) -> Vec<u8> {
    if let Some(table) = page.strip_prefix("cp").and_then(|number| DECODING_TABLE_CP_MAP.get(&number.parse().ok()?)) {
        let find = |wanted: char| (0..=u8::MAX).find(|&byte| table.decode_string_lossy(&[byte]).starts_with(wanted));
        return text.chars().map(|character| find(character).unwrap_or(b'?')).collect();
    }
    if page == "kz-1048" {
        // It has these letters where Windows-1251 has those.
        let like =
            |letter| "қҚүҮ".chars().zip("ќЌїЇ".chars()).find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1);
        return encoded(&text.chars().map(like).collect::<String>(), "windows-1251");
    }
    Encoding::for_label(page.as_bytes()).unwrap().encode(text).0.into_owned()
}

/// A screen for each article, with its price.
pub fn sale(articles: &[impl AsRef<str>], page: &str) -> Vec<u8> {
    let rows = articles.iter().map(|article| [b"\x0c", &encoded(article.as_ref(), page)[..], b"  2,49"].concat());
    rows.flatten().collect()
}
