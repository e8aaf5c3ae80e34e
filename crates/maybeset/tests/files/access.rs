//! A save never widens access, and never fails after it has replaced the file.

use std::fs::{self, File, Permissions};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::path::Path;

use maybeset::prelude::*;
use rustix::process::{Gid, Uid, geteuid};
use rustix::thread::{set_thread_gid, set_thread_groups, set_thread_uid};

const NOBODY: u32 = 65_534;

fn keyed() -> AnyFilter {
    Config::new(10, 0.01).hasher(KeyHasher::keyed([1; 16])).build(Kind::Blocked).unwrap()
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

fn mode(path: &Path) -> u32 {
    fs::metadata(path).unwrap().mode() & 0o777
}

/// Runs `work` as the owner of `directory`, and as a user to whom permissions apply.
fn as_user(directory: &Path, work: impl FnOnce() + Send) {
    if !geteuid().is_root() {
        return work();
    }
    chown(directory, Some(NOBODY), None).unwrap();
    std::thread::scope(|threads| {
        threads.spawn(|| {
            set_thread_groups(&[]).unwrap();
            set_thread_gid(Gid::from_raw(NOBODY)).unwrap();
            set_thread_uid(Uid::from_raw(NOBODY)).unwrap();
            work();
        });
    });
}

#[test]
fn a_first_secret_is_for_the_owner_only() {
    let file = tempfile::NamedTempFile::new().unwrap();
    BlockedFilter::new(1, 0.1).unwrap().save(&file).unwrap();
    set_mode(file.path(), 0o644);
    keyed().save(&file).unwrap();
    assert_eq!(mode(file.path()), 0o600);
    set_mode(file.path(), 0o640);
    keyed().save(&file).unwrap();
    assert_eq!(mode(file.path()), 0o640);
}

#[test]
fn a_directory_that_cannot_be_listed_takes_a_save_and_a_read_only_one_keeps_its_file() {
    let directory = tempfile::tempdir().unwrap();
    let (directory, path) = (directory.path(), directory.path().join("filter"));
    as_user(directory, || {
        set_mode(directory, 0o300);
        keyed().save(&path).unwrap();
        set_mode(directory, 0o500);
        assert!(BlockedFilter::new(1, 0.1).unwrap().save(&path).is_err());
        assert_eq!(AnyFilter::load(&path).unwrap(), keyed());
        set_mode(directory, 0o700);
    });
}

#[test]
fn a_descriptor_is_written_and_not_replaced() {
    let log = tempfile::NamedTempFile::new().unwrap();
    fs::write(&log, "before").unwrap();
    let open = File::options().append(true).open(&log).unwrap();
    keyed().save(format!("/dev/fd/{}", open.as_raw_fd())).unwrap();
    assert!(fs::read(&log).unwrap() == [&b"before"[..], &keyed().to_bytes()].concat());
}

#[test]
#[ignore]
fn root_an_access_list_is_kept_or_else_only_the_owner_is_let_in() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("filter");
    let run = |tool, option| std::process::Command::new(tool).arg(option).arg(&path).output();
    keyed().save(&path).unwrap();
    chown(&path, Some(NOBODY), Some(1234)).unwrap();
    assert!(run("setfacl", "-mu:4321:r").unwrap().status.success());
    let before = run("getfacl", "-n").unwrap().stdout;
    keyed().save(&path).unwrap();
    assert_eq!(run("getfacl", "-n").unwrap().stdout, before);

    as_user(directory.path(), || keyed().save(&path).unwrap());
    assert_eq!((fs::metadata(&path).unwrap().gid(), mode(&path)), (NOBODY, 0o600));
}
