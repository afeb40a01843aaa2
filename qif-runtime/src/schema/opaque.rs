//! A [`Derived`] that the compiler does not look into. Nearly every generated type can hold one somewhere,
//! so what the compiler must assume of it decides the time of each user's build.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use super::part::Derived;

/// The compiler cannot remember that a type with a reference in it is `Send`, and would prove that
/// again through the whole model for each impl. Of a trait object it need not.
type Hidden = Box<dyn DerefMut<Target = Derived> + Send + Sync>;

/// It is `None` only while it is dropped.
pub(super) struct Opaque(ManuallyDrop<Option<Hidden>>);

const PRESENT: &str = "only `drop` takes it";

impl Opaque {
    pub(super) fn new(derived: Derived) -> Self {
        Self(ManuallyDrop::new(Some(Box::new(Box::new(derived)))))
    }

    /// A function of this ABI is known not to unwind. So no type that holds one needs code to go on
    /// dropping its other fields after a panic.
    #[inline(never)]
    extern "C" fn release(&mut self) {
        drop(self.0.take());
    }
}

impl Drop for Opaque {
    #[inline]
    fn drop(&mut self) {
        self.release();
    }
}

impl Deref for Opaque {
    type Target = Derived;

    fn deref(&self) -> &Derived {
        self.0.as_ref().expect(PRESENT)
    }
}

impl DerefMut for Opaque {
    fn deref_mut(&mut self) -> &mut Derived {
        self.0.as_mut().expect(PRESENT)
    }
}

impl Clone for Opaque {
    fn clone(&self) -> Self {
        Self::new(Derived::clone(self))
    }
}

impl PartialEq for Opaque {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}
