/// The place, from 0, that a field's number stands for. `None` for a name.
pub fn place(field: &str) -> Option<usize> {
    number(field)?.checked_sub(1)
}

/// Digits alone: `+1` is a name.
pub fn number(text: &str) -> Option<usize> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}
