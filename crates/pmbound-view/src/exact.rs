//! Integers that cannot wrap, whatever profile the crate is built with.
//!
//! Every time, cost and price in the checker is a [`Wide`] or a [`Narrow`], and Clippy denies
//! arithmetic on plain signed integers. Whatever a certificate can make large goes through the
//! `checked_` methods, and ends as [`Overflow`](crate::CertificateError::Overflow). The operators are
//! for values that the instance's limits keep small. If such an argument were ever wrong, they would
//! panic rather than accept a false bound.

use std::{
    fmt,
    iter::Sum,
    ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign},
};

#[cold]
#[inline(never)]
#[track_caller]
fn out_of_range() -> ! {
    panic!("a number in the certificate checker left the range that its limits guarantee")
}

macro_rules! operator {
    ($name:ident, $operator:ident, $method:ident, $checked:ident) => {
        impl<T: Into<$name>> $operator<T> for $name {
            type Output = Self;

            #[inline]
            fn $method(self, other: T) -> Self {
                self.$checked(other).unwrap_or_else(|| out_of_range())
            }
        }
    };
}

macro_rules! exact_integer {
    ($(#[$doc:meta])* $name:ident($int:ty) from $($source:ty),*) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
        pub struct $name(pub $int);

        impl $name {
            pub const ZERO: Self = Self(0);
            pub const MAX: Self = Self(<$int>::MAX);

            #[inline]
            pub fn checked_add(self, other: impl Into<Self>) -> Option<Self> {
                self.0.checked_add(other.into().0).map(Self)
            }

            #[inline]
            pub fn checked_sub(self, other: impl Into<Self>) -> Option<Self> {
                self.0.checked_sub(other.into().0).map(Self)
            }

            #[inline]
            pub fn min(self, other: impl Into<Self>) -> Self {
                Ord::min(self, other.into())
            }

            #[inline]
            pub fn max(self, other: impl Into<Self>) -> Self {
                Ord::max(self, other.into())
            }
        }

        operator!($name, Add, add, checked_add);
        operator!($name, Sub, sub, checked_sub);
        operator!($name, Mul, mul, checked_mul);
        operator!($name, Div, div, checked_div);

        impl<T: Into<$name>> AddAssign<T> for $name {
            #[inline]
            fn add_assign(&mut self, other: T) {
                *self = *self + other;
            }
        }

        impl<T: Into<$name>> SubAssign<T> for $name {
            #[inline]
            fn sub_assign(&mut self, other: T) {
                *self = *self - other;
            }
        }

        impl Neg for $name {
            type Output = Self;

            #[inline]
            fn neg(self) -> Self {
                Self::ZERO - self
            }
        }

        impl<T: Into<$name>> Sum<T> for $name {
            #[inline]
            fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
                terms.fold(Self::ZERO, Add::add)
            }
        }

        // These two let a value be compared with a literal.
        impl PartialEq<i32> for $name {
            #[inline]
            fn eq(&self, other: &i32) -> bool {
                *self == Self::from(*other)
            }
        }

        impl PartialOrd<i32> for $name {
            #[inline]
            fn partial_cmp(&self, other: &i32) -> Option<std::cmp::Ordering> {
                Some(self.cmp(&Self::from(*other)))
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        $(impl From<$source> for $name {
            #[inline]
            fn from(value: $source) -> Self {
                Self(value.into())
            }
        })*
    };
}

exact_integer! {
    /// A 64-bit integer, for the instance's own numbers and for the innermost loops.
    Narrow(i64) from i32, i64
}

exact_integer! {
    /// A 128-bit integer, for prices and for sums over all jobs.
    Wide(i128) from i32, u32, i64, i128
}

impl Narrow {
    #[inline]
    pub fn checked_mul(self, other: impl Into<Self>) -> Option<Self> {
        self.0.checked_mul(other.into().0).map(Self)
    }

    #[inline]
    fn checked_div(self, other: impl Into<Self>) -> Option<Self> {
        self.0.checked_div(other.into().0).map(Self)
    }

    #[inline]
    pub fn wide(self) -> Wide {
        self.into()
    }

    /// Returns the product, which always fits in 128 bits.
    #[inline]
    pub fn times(self, other: Self) -> Wide {
        Wide(i128::from(self.0).wrapping_mul(other.0.into()))
    }
}

impl Wide {
    /// Most factors fit in 64 bits, and their product then needs no check.
    #[inline]
    pub fn checked_mul(self, other: impl Into<Self>) -> Option<Self> {
        let other = other.into();
        match (self.checked_narrow(), other.checked_narrow()) {
            (Some(left), Some(right)) => Some(left.times(right)),
            _ => self.0.checked_mul(other.0).map(Self),
        }
    }

    /// Rounds toward zero. A 64-bit division is several times as fast, so it is tried first.
    #[inline]
    fn checked_div(self, other: impl Into<Self>) -> Option<Self> {
        let other = other.into();
        let narrow = || self.checked_narrow()?.checked_div(other.checked_narrow()?);
        narrow().map(Narrow::wide).or_else(|| self.0.checked_div(other.0).map(Self))
    }

    #[inline]
    pub fn saturating_mul(self, other: Self) -> Self {
        self.checked_mul(other).unwrap_or_else(|| Self(self.0.saturating_mul(other.0)))
    }

    /// Returns the least integer that is at least 0 and at least `self / scale`. Costs are integers
    /// and none is negative, so this is the bound that a scaled value proves.
    pub fn to_bound(self, scale: Self) -> Self {
        if self > 0 { (self - 1) / scale + 1 } else { Self::ZERO }
    }

    #[inline]
    pub fn checked_narrow(self) -> Option<Narrow> {
        self.0.try_into().ok().map(Narrow)
    }

    /// Converts a value that is known to fit in 64 bits.
    #[inline]
    pub fn narrow(self) -> Narrow {
        self.checked_narrow().unwrap_or_else(|| out_of_range())
    }

    /// Converts a value that is known to be a place in a table.
    #[inline]
    pub fn index<T: TryFrom<i128>>(self) -> T {
        self.0.try_into().unwrap_or_else(|_| out_of_range())
    }
}

impl From<Narrow> for Wide {
    #[inline]
    fn from(value: Narrow) -> Self {
        Self(value.0.into())
    }
}

impl From<usize> for Wide {
    #[inline]
    fn from(count: usize) -> Self {
        Self(count as i128)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_paths_agree_with_128_bit_arithmetic() {
        let edges = [0, 1, 7, 1 << 62, 1 << 63, (1 << 63) + 1, 1 << 64, i128::MAX];
        let values = || edges.into_iter().flat_map(|value| [value, !value]);
        for (a, b) in values().flat_map(|a| values().map(move |b| (a, b))) {
            assert_eq!(Wide(a).checked_mul(b), a.checked_mul(b).map(Wide), "{a} * {b}");
            assert_eq!(Wide(a).checked_div(b), a.checked_div(b).map(Wide), "{a} / {b}");
        }
    }

    #[test]
    #[should_panic(expected = "left the range")]
    fn an_operator_stops_where_a_plain_integer_would_wrap() {
        let _ = Narrow::MAX + 1;
    }
}
