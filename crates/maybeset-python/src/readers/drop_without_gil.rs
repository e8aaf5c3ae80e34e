//! For what has another library's callback to release it, which must not run with the GIL.

use std::ops::{Deref, DerefMut};

use pyo3::Python;

pub struct DropWithoutGil<T: Send>(Option<T>);

impl<T: Send> DropWithoutGil<T> {
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T: Send> Deref for DropWithoutGil<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("only `drop` takes it")
    }
}

impl<T: Send> DerefMut for DropWithoutGil<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("only `drop` takes it")
    }
}

impl<T: Send> Drop for DropWithoutGil<T> {
    fn drop(&mut self) {
        Python::attach(|py| py.detach(|| self.0 = None));
    }
}
