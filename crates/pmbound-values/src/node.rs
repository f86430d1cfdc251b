//! A JSON value of unknown shape, as its text, so that numbers stay exact and keys in order.

use std::{borrow::Cow, fmt, marker::PhantomData};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::{
    error::{Error, Result},
    limits::{MAX_JOBS, MAX_ROWS},
    message,
};

/// A value whose syntax has been checked.
#[derive(Clone, Copy)]
pub struct Node<'a>(&'a str);

/// An object's keys and values.
pub type Members<'a> = Vec<(Cow<'a, str>, Node<'a>)>;

fn too_many() -> String {
    format!("there are more records than the limit of {MAX_ROWS}")
}

/// The values of a text: one, or one a line.
pub fn values(text: &str) -> Result<Vec<Node<'_>>> {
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
pub struct Pairs;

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

/// Reads an array of at most [`MAX_JOBS`] items.
pub struct List<S>(pub S);

impl<'de, S: DeserializeSeed<'de> + Copy> DeserializeSeed<'de> for List<S> {
    type Value = Vec<S::Value>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        ListInto(self.0, Vec::new()).deserialize(from)
    }
}

/// Like [`List`], but adds the items to a collection.
pub struct ListInto<S, C>(pub S, pub C);

impl<'de, S: DeserializeSeed<'de> + Copy, C: Extend<S::Value>> Visitor<'de> for ListInto<S, C> {
    type Value = C;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut array: A) -> Result<C, A::Error> {
        let mut count = 0;
        while let Some(item) = array.next_element_seed(self.0)? {
            if count == MAX_JOBS {
                let message = format!("the array is longer than the limit of {MAX_JOBS}");
                return Err(de::Error::custom(message));
            }
            self.1.extend([item]);
            count += 1;
        }
        Ok(self.1)
    }
}

impl<'de, S: DeserializeSeed<'de> + Copy, C: Extend<S::Value>> DeserializeSeed<'de>
    for ListInto<S, C>
{
    type Value = C;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<C, D::Error> {
        from.deserialize_seq(self)
    }
}

/// Runs `seed` on the whole text.
pub fn parse<'a, S: DeserializeSeed<'a>>(text: &'a str, seed: S) -> Result<S::Value> {
    let mut from = serde_json::Deserializer::from_str(text);
    seed.deserialize(&mut from).and_then(|value| from.end().map(|()| value)).map_err(placed)
}

/// The parser's error, at its place.
pub fn placed(error: serde_json::Error) -> Error {
    let (line, column, full) = (error.line(), error.column(), error.to_string());
    let cause = full.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&full);
    let cause: String = cause.chars().take(200).collect();
    let kind = if error.is_data() { "" } else { "not valid JSON: " };
    Error::at(format!("{}, column {column}", message::line(line)), format!("{kind}{cause}"))
}
