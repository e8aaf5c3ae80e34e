//! Every guess about a CSV file. These decide the keys, so stored filters depend on them:
//!
//! | Question | Rule | In |
//! |---|---|---|
//! | Do lines end in CR? | If a CR and no LF is outside quotes in the first mebibyte. | [`line_end`] |
//! | Which delimiter? | That of `-d`, `.tsv` or a `sep=` line. Else the one that splits a row and the next equally, into the most cells, and cuts no quoted cell. | [`delimiter`] |
//! | Which row is the header? | The first that is no title. A field's name shows which. With numbers, a title starts at the left and has fewer cells filled than a row of names below it, and titles are no more than the rows that are left. | [`header`] |
//! | Is it a title, if the next row prefers another delimiter? | Not if its own splits the next 20 whole lines, in the first 64 KiB, as it splits itself. | [`header`] |
//! | Read as lines, does a quote join them? | Not if they look like rows, unless `--quotes` or an earlier cell of several lines shows that the writer quotes. | [`stray_quote`] |
//!
//! Each waits for the rows that it needs, so that a pause in the input changes no key. These only
//! warn, and name the flag that decides. They wait for nothing, and judge up to 20 records:
//!
//! | Warning | Sign | In |
//! |---|---|---|
//! | A title could be the header | The rows fit under it, and the header is like them. | [`ambiguity`] |
//! | Another delimiter fits | It splits as evenly; or the chosen one is missing from a row. | [`ambiguity`] |
//! | The header could be a record | A chosen cell is a number, or it is like the rows below. | [`ambiguity`] |
//! | The header could have two rows | The second has words above values, or under gaps. | [`ambiguity`] |
//! | A quote could be a stray one | Each line that it joins has a row's delimiters. | [`stray_quote`] |

pub mod ambiguity;
mod cell_kind;
mod delimiter;
pub mod header;
pub mod line_end;
mod lookahead;
pub mod stray_quote;

pub use lookahead::Row;
