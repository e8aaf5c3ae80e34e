use std::fs;

use maybeset::Error;
use maybeset::prelude::*;

fn holding(key: &str) -> BlockedFilter {
    BlockedFilter::from_keys([key], 0.01).unwrap()
}

#[test]
fn saving_replaces_the_file_and_leaves_nothing_else() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("filter");
    for key in ["old", "new"] {
        holding(key).save(&path).unwrap();
        assert_eq!(BlockedFilter::load(&path).unwrap(), holding(key));
    }
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
fn file_errors_are_typed() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("filter");
    assert!(matches!(AnyFilter::load(&path), Err(Error::Io(_))));
    assert!(matches!(holding("a").save(path.join("below")), Err(Error::Io(_))));
    assert!(matches!(holding("a").save(&directory), Err(Error::Io(_))));
    assert!(matches!(holding("a").write_to(&mut [0; 100][..]), Err(Error::Io(_))));
    fs::write(&path, holding("a").to_bytes().repeat(2)).unwrap();
    assert!(matches!(AnyFilter::load(&path), Err(Error::Inconsistent(_))));
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_and_permissions_and_guards_a_secret() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let directory = tempfile::tempdir().unwrap();
    let (file, link) = (directory.path().join("file"), directory.path().join("link"));
    let mode = || fs::metadata(&file).unwrap().permissions().mode() & 0o777;
    symlink("file", &link).unwrap();

    let keyed = Config::new(10, 0.01).hasher(KeyHasher::keyed([1; 16]));
    keyed.build(Kind::Classic).unwrap().save(&link).unwrap();
    assert_eq!(mode(), 0o600);

    fs::set_permissions(&file, fs::Permissions::from_mode(0o664)).unwrap();
    holding("new").save(&link).unwrap();
    assert!(link.is_symlink() && mode() == 0o664);
    assert_eq!(BlockedFilter::load(&file).unwrap(), holding("new"));
}

#[test]
fn a_save_removes_what_a_killed_one_left() {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join(".filter.maybeset-0.tmp"), "half a filter").unwrap();
    holding("a").save(directory.path().join("filter")).unwrap();
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
fn saves_at_once_leave_one_whole_filter_and_readers_see_only_whole_ones() {
    let directory = tempfile::tempdir().unwrap();
    let path = &directory.path().join("filter");
    holding("a").save(path).unwrap();
    std::thread::scope(|threads| {
        for key in ["a", "b", "c"] {
            threads.spawn(move || (0..10).for_each(|_| holding(key).save(path).unwrap()));
        }
        for _ in 0..30 {
            assert!(["a", "b", "c"].map(holding).contains(&BlockedFilter::load(path).unwrap()));
        }
    });
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
fn a_mapped_filter_outlives_its_file_and_refuses_damage() {
    use maybeset::MappedFilter;

    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("filter");
    let filter: ScalableFilter = (0..5_000).collect();
    filter.save(&path).unwrap();
    let mapped = MappedFilter::open(&path).unwrap().clone();
    holding("other").save(&path).unwrap();
    assert_eq!((mapped.kind(), mapped.stats()), (Kind::Scalable, filter.stats()));
    assert!(mapped.keep_present(0..9_000).eq(filter.keep_present(0..9_000)));

    let mut bytes = filter.to_bytes();
    bytes[300] ^= 1;
    fs::write(&path, &bytes).unwrap();
    assert!(matches!(MappedFilter::open(&path), Err(Error::Checksum)));
    assert_eq!(MappedFilter::open_unverified(&path).is_ok(), cfg!(unix));
    fs::write(&path, b"").unwrap();
    assert!(matches!(MappedFilter::open(&path), Err(Error::Truncated)));
}
