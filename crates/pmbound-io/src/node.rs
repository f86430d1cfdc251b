//! A JSON value of unknown shape, as its text, so that numbers stay exact and keys in order.

use std::{borrow::Cow, fmt, marker::PhantomData};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::{
    Error, MAX_ROWS,
    error::Result,
    json::{List, parse, placed},
};

/// A value whose syntax has been checked.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a>(&'a str);

/// An object's keys and values.
pub(crate) type Members<'a> = Vec<(Cow<'a, str>, Node<'a>)>;

fn too_many() -> String {
    format!("there are more records than the limit of {MAX_ROWS}")
}

/// The values of a text: one, or one a line.
pub(crate) fn values(text: &str) -> Result<Vec<Node<'_>>> {
    let stream = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let nodes =
        stream.take(MAX_ROWS + 1).map(|value| value.map(|value| Node(value.get())).map_err(placed));
    Some(nodes.collect::<Result<Vec<_>>>()?)
        .filter(|nodes| nodes.len() <= MAX_ROWS)
        .ok_or_else(|| Error::new(too_many()))
}

impl<'a> Node<'a> {
    /// The value as it is written.
    pub fn raw(self) -> &'a str {
        self.0
    }

    pub fn is_string(self) -> bool {
        self.0.starts_with('"')
    }

    pub fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub fn is_nested(self) -> bool {
        self.0.starts_with(['{', '['])
    }

    /// Whether it is an object, or a list of objects or lists.
    pub fn holds_nested(self) -> bool {
        self.is_object()
            || self.0.strip_prefix('[').is_some_and(|rest| Self(rest.trim_start()).is_nested())
    }

    /// A string's content, nothing for `null`, and any other value as it is written.
    pub fn text(self) -> Cow<'a, str> {
        match self.0 {
            "null" => "".into(),
            text if !self.is_string() => text.into(),
            text if !text.contains('\\') => text[1..text.len() - 1].into(),
            text => serde_json::from_str::<String>(text).map_or(text.into(), Cow::from),
        }
    }

    /// `None` unless it is an array.
    pub fn items(self) -> Option<Result<Vec<Self>>> {
        let items =
            self.0.starts_with('[').then(|| parse(self.0, List(PhantomData::<&RawValue>)))?;
        let items = items.map_err(|error| Error::new(error.message()));
        Some(items.map(|items| items.into_iter().map(|item| Self(item.get())).collect()))
    }

    /// `None` unless it is an object.
    pub fn keyed(self) -> Option<Result<Vec<(Self, Self)>>> {
        self.is_object().then(|| parse(self.0, Pairs).map_err(|error| Error::new(error.message())))
    }

    /// Likewise, with the keys as text.
    pub fn members(self) -> Option<Result<Members<'a>>> {
        Some(
            self.keyed()?
                .map(|pairs| pairs.into_iter().map(|(key, value)| (key.text(), value)).collect()),
        )
    }
}

/// Reads an object's keys and values.
pub(crate) struct Pairs;

impl<'de> Visitor<'de> for Pairs {
    type Value = Vec<(Node<'de>, Node<'de>)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut pairs = Vec::new();
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            if pairs.len() == MAX_ROWS {
                return Err(de::Error::custom(too_many()));
            }
            pairs.push((Node(key.get()), Node(value.get())));
        }
        Ok(pairs)
    }
}

impl<'de> DeserializeSeed<'de> for Pairs {
    type Value = Vec<(Node<'de>, Node<'de>)>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        from.deserialize_map(self)
    }
}
