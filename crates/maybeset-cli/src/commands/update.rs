//! `add` and `remove`. The file is locked from before it is read until it has been replaced.

use std::path::PathBuf;

use maybeset::{Error, Lookup};
use maybeset_frontend::{KeyType, NativeOrForeign};

use crate::input::{InputOptions, Inputs};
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
    change: impl FnOnce(&mut NativeOrForeign, Inputs<'_>, KeyType) -> Outcome,
) -> Outcome {
    let inputs = Inputs::open(&options.input, false)?;
    let _lock = filter_file::lock_for_update(&options.filter)?;
    let mut loaded = filter_file::load(&options.filter, Some(&options.input.keys))?;
    let spelling = filter_file::spelling_of(&loaded, &options.filter, &options.input.keys)?;
    change(&mut loaded, inputs, spelling)?;
    filter_file::save(&loaded, &options.filter)
}

pub fn add(options: Options) -> Outcome {
    update(&options, inserting::insert_all)
}

pub fn remove(options: Options) -> Outcome {
    let name = options.filter.display();
    update(&options, |loaded, inputs, spelling| {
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
        inputs.for_each(spelling, |batch| {
            absent += batch.keys.len() - filter.try_remove_batch(batch.keys)?;
            Ok(())
        })?;
        if absent > 0 {
            report::say(format_args!("warning: {name} did not hold {absent} of the keys"));
        }
        Ok(())
    })
}
