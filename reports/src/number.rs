//! Numbers for people to read.

/// A count with its thousands separated.
pub fn grouped(count: impl ToString) -> String {
    let mut digits: String = count.to_string();
    for position in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(position, ',');
    }
    digits
}
