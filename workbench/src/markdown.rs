//! Text that stays text in Markdown, whatever is in it.

fn backticks_around(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c: char| c != '`').map(|run| run.len() + 1).fold(least, usize::max))
}

pub(crate) fn block(language: &str, text: &str) -> String {
    let fence: String = backticks_around(text, 3);
    format!("{fence}{language}\n{}\n{fence}", text.trim_end())
}

/// Code within a line.
pub(crate) fn code(text: &str) -> String {
    let (text, ticks) = (text.replace(['\n', '\r'], " "), backticks_around(text, 1));
    let gap: &str = if ticks.len() > 1 { " " } else { "" };
    format!("{ticks}{gap}{text}{gap}{ticks}")
}

/// The same in a table, where a bar ends the cell even inside code.
pub(crate) fn cell(text: &str) -> String {
    code(text).replace('|', "\\|")
}
