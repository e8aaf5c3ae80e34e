//! `add` and `remove`. The file is locked from before it is read until it has been replaced.

use std::path::PathBuf;

use maybeset::{Error, Lookup};
use maybeset_frontend::NativeOrForeign;

use crate::input::{InputOptions, Inputs, KeyParser, Reader, RecordUse};
use crate::report::{self, Outcome, fail};
use crate::{filter_file, inserting};

#[derive(clap::Args)]
pub struct Options {
    /// The filter to change
    filter: PathBuf,
    #[command(flatten)]
    input: InputOptions,
}

fn update(
    options: &Options,
    change: impl FnOnce(&mut NativeOrForeign, &mut Reader<'_>) -> Outcome,
) -> Outcome {
    let inputs = Inputs::new(&options.input, RecordUse::KeysOnly)?;
    let _lock = filter_file::lock_for_update(&options.filter)?;
    let mut loaded = filter_file::load(&options.filter, Some(&options.input.keys))?;
    let key_type = filter_file::key_type_of(&loaded, &options.filter, &options.input.keys)?;
    change(&mut loaded, &mut Reader::open(inputs, KeyParser::Labelled(key_type)))?;
    filter_file::save(&loaded, &options.filter)
}

pub fn add(options: Options) -> Outcome {
    update(&options, inserting::insert_all)
}

pub fn remove(options: Options) -> Outcome {
    let name = options.filter.display();
    update(&options, |loaded, reader| {
        let NativeOrForeign::Native(filter) = loaded else {
            let variant = loaded.stats().variant;
            return fail(format_args!(
                "{name}: a {variant} filter cannot remove keys; a counting one can"
            ));
        };
        if let Err(Error::Unsupported(cause)) = filter.try_remove_batch::<u8>(&[]) {
            return fail(format_args!("{name}: {cause} (build --kind cuckoo)"));
        }
        let mut absent = 0;
        while let Some(batch) = reader.next_batch()? {
            report::warn_all(&batch.warnings);
            absent += batch.keys.len() - filter.try_remove_batch(&batch.keys)?;
        }
        report::warn_all(&reader.finish());
        if absent > 0 {
            report::warn(format_args!("{name} did not hold {absent} of the keys"));
        }
        Ok(())
    })
}
