//! Exports with a line of column names.
//!
//! These are not quite CSV: a column that shows bytes as text holds bare quotes and separators.

/// The most columns in a table.
const MAX_COLUMNS: usize = 64;

const BLANKS: [char; 2] = [' ', '\t'];

pub struct Table {
    separator: char,
    /// In lower case, with letters and digits only.
    names: Vec<String>,
}

impl Table {
    /// The table that `header` starts, if it names all the `required` columns.
    pub fn new(header: &str, required: &[&str]) -> Option<Self> {
        [',', ';', '\t'].into_iter().find_map(|separator| {
            let simplify = |name: &str| name.to_lowercase().replace(|c| !char::is_alphanumeric(c), "");
            let names = header.split(separator).take(MAX_COLUMNS).map(simplify).collect();
            let table = Self { separator, names };
            required.iter().all(|name| table.column(name).is_some()).then_some(table)
        })
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    /// Splits a line. If it has too many separators, they belong to the `unruly` column.
    pub fn row<'a>(&self, line: &'a str, unruly: &str) -> Row<'_, 'a> {
        let mut cells = self.quoted_cells(line);
        if cells.len() != self.names.len()
            && let Some(column) = self.column(unruly)
            && line.matches(self.separator).count() + 1 >= self.names.len()
        {
            cells = line.splitn(column + 1, self.separator).collect();
            let rest = cells.pop().unwrap_or_default();
            let from_end: Vec<_> = rest.rsplitn(self.names.len() - column, self.separator).collect();
            cells.extend(from_end.iter().rev());
        }
        Row { table: self, cells }
    }

    fn quoted_cells<'a>(&self, mut line: &'a str) -> Vec<&'a str> {
        let mut cells = Vec::new();
        while cells.len() <= MAX_COLUMNS {
            let mut ends = line.match_indices(self.separator).map(|(at, _)| at);
            let is_quoted = line.trim_start_matches(BLANKS).starts_with('"');
            let end = ends.find(|&at| !is_quoted || unquoted(&line[..at]).is_some());
            cells.push(&line[..end.unwrap_or(line.len())]);
            let Some(end) = end else { break };
            line = &line[end + 1..];
        }
        cells
    }
}

pub struct Row<'t, 'a> {
    table: &'t Table,
    cells: Vec<&'a str>,
}

impl<'a> Row<'_, 'a> {
    /// The cell in the column called `name`, without quotes; empty if there is none.
    pub fn get(&self, name: &str) -> &'a str {
        let cell = self.table.column(name).and_then(|column| self.cells.get(column));
        cell.map_or("", |cell| unquoted(cell).unwrap_or(cell.trim_matches(BLANKS)))
    }

    pub fn is_empty(&self) -> bool {
        self.cells.iter().all(|cell| cell.trim_matches([' ', '"']).is_empty())
    }
}

fn unquoted(cell: &str) -> Option<&str> {
    cell.trim_matches(BLANKS).strip_suffix('"')?.strip_prefix('"')
}
