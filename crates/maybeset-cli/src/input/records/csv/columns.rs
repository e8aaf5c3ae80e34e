//! From the fields on the command line to the places of their columns.

use maybeset_frontend::fold_case;

use crate::input::records::field_number::place;

pub fn by_number(fields: &[String]) -> Result<Vec<usize>, String> {
    let parts = fields.iter().flat_map(|field| field.split(','));
    parts
        .map(|part| place(part).ok_or(format!("with --no-header, no column is named {part:?}")))
        .collect()
}

/// A name that has commas in it, or is a number past the last column, is still a name.
pub fn in_header(fields: &[String], names: &[String]) -> Result<Vec<usize>, String> {
    let mut places = Vec::new();
    for field in fields {
        if field.contains(',')
            && let Ok(place) = by_name(field, names)
        {
            places.push(place);
            continue;
        }
        for part in field.split(',') {
            match place(part) {
                Some(place) if place < names.len() => places.push(place),
                _ => places.push(by_name(part, names)?),
            }
        }
    }
    Ok(places)
}

/// A name in the same case comes before one in another.
fn by_name(wanted: &str, names: &[String]) -> Result<usize, String> {
    let folded = |name: &str| fold_case(name.trim().as_bytes(), &mut Vec::new()).to_vec();
    let exact: Vec<_> = (0..names.len()).filter(|&at| names[at] == wanted.trim()).collect();
    let alike: Vec<_> =
        (0..names.len()).filter(|&at| folded(&names[at]) == folded(wanted)).collect();
    match (&exact[..], &alike[..]) {
        (&[at], _) | ([], &[at]) => Ok(at),
        (_, []) => Err(format!(
            "there is no column {wanted:?}; the columns are {names:?}. If those are wrong, pass -d \
             or --header-line"
        )),
        _ => Err(format!("several columns are named {wanted:?}; give a number")),
    }
}
