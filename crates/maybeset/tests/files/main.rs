//! Saving and loading files. They are a program of their own, which is quick to build for Windows.

#[cfg(target_os = "linux")]
mod access;
mod saving;
mod updating;
