//! Whole Parquet files.

use std::path::Path;
use std::rc::Rc;

use maybeset::interop::{self, ParquetColumn, ParquetFile};
use maybeset::prelude::*;
use maybeset_frontend::{KeyType, rate_text};

use crate::input::{KeyOptions, KeyParser};
use crate::report::{self, About, Outcome};

/// A column's filters, and how text becomes its keys: by its schema, unless a flag says otherwise.
pub fn column(
    path: &Path,
    name: &str,
    keys: &KeyOptions,
) -> Outcome<(Rc<ParquetColumn>, KeyParser)> {
    let column = ParquetFile::open(path).and_then(|mut file| file.column(name));
    let column = Rc::new(column.about(path.display())?);
    let Some(asked) = keys.asked() else { return Ok((column.clone(), KeyParser::Column(column))) };
    let fits = match column.key_type() {
        interop::KeyType::Int32 | interop::KeyType::Int64 => {
            matches!(asked, KeyType::Int32 | KeyType::Int64)
        }
        interop::KeyType::Float => asked == KeyType::Float,
        interop::KeyType::Double => asked == KeyType::Double,
        _ => matches!(asked, KeyType::Text | KeyType::Hex),
    };
    if !fits {
        report::warn(format_args!(
            "column {name:?} holds {:?}; read as {:?}, its keys may be missed",
            column.key_type(),
            asked.label()
        ));
    }
    Ok((column, KeyParser::Labelled(asked)))
}

/// Lists the columns that have filters.
pub fn info(path: &Path, json: bool) -> Outcome {
    let mut file = ParquetFile::open(path).about(path.display())?;
    let row_groups = file.row_groups();
    let mut columns = Vec::new();
    let mut table =
        String::from("column                type    row groups       bytes      rate\n");
    for name in file.columns() {
        let column = file.column(&name).about(path.display())?;
        let stats = column.stats();
        let key_type = format!("{:?}", column.key_type()).to_lowercase();
        table += &format!(
            "{:<21} {key_type:<6} {:>11} {:>11} {:>9}\n",
            name.escape_debug().to_string(),
            format!("{} of {row_groups}", stats.layers.unwrap_or(0)),
            stats.memory_bytes,
            rate_text(stats.current_fp_rate),
        );
        columns.push(serde_json::json!({
            "name": name,
            "key_type": key_type,
            "row_groups_with_filters": stats.layers,
            "memory_bytes": stats.memory_bytes,
            "current_fp_rate": stats.current_fp_rate,
        }));
    }
    report::print(match (json, columns.is_empty()) {
        (true, _) => {
            report::json(&serde_json::json!({ "row_groups": row_groups, "columns": columns }))
        }
        (false, true) => "no column has filters\n".into(),
        (false, false) => table,
    })
}
