//! Macros that state one fact about a public item, and fail to compile if it no longer holds.
//!
//! Generic parameters stand in square brackets.

#![allow(unused_macros, reason = "each test uses those that its crates need")]

use std::panic::{RefUnwindSafe, UnwindSafe};

/// Every automatic trait, as plain data has them.
pub trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

/// The function, or the variant's constructor, can be called with these types and returns that one.
macro_rules! function {
    (const $($path:ident)::+ $([$($generic:tt)*])? ($($name:ident: $type:ty),*) $(-> $output:ty)?) => {
        const _: () = {
            const fn call$(<$($generic)*>)?($($name: $type),*) $(-> $output)? {
                $($path)::+($($name),*)
            }
        };
    };
    ($($path:ident)::+ $([$($generic:tt)*])? ($($name:ident: $type:ty),*) $(-> $output:ty)?) => {
        const _: () = {
            fn call$(<$($generic)*>)?($($name: $type),*) $(-> $output)? {
                $($path)::+($($name),*)
            }
        };
    };
}

/// The type has these traits.
macro_rules! traits {
    ($type:ty: $($bound:path),+) => {
        const _: fn() = || {
            fn check<T: $($bound +)+>() {}
            check::<$type>();
        };
    };
}

/// The type has these public fields, and perhaps others.
macro_rules! fields {
    ([$($generic:tt)*] $this:ty { $($name:ident: $type:ty),+ }) => {
        const _: () = {
            fn read<$($generic)*>(this: &$this) {
                $(let _: &$type = &this.$name;)+
            }
        };
    };
    ($($rest:tt)+) => { fields!([] $($rest)+); };
}

/// The struct or the variant can be written as a literal with exactly these fields.
macro_rules! literal {
    ([$($generic:tt)*] $this:ty = $($path:ident)::+ { $($name:ident: $type:ty),+ }) => {
        const _: () = {
            fn build<$($generic)*>($($name: $type),+) -> $this {
                $($path)::+ { $($name),+ }
            }
        };
    };
    ($($rest:tt)+) => { literal!([] $($rest)+); };
}

/// The enum has these variants, and no other.
macro_rules! exhaustive {
    ($this:ty: $pattern:pat) => {
        const _: fn(&$this) = |this| match this {
            $pattern => {}
        };
    };
}
