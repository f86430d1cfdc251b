//! The keys above a chart, in rows that wrap.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use crate::{WIDTH, escape, label::shorten, lane::Look};

const LEFT: f64 = 16.0;
const ROW: f64 = 23.0;
/// The most letters of a family's name.
const NAME_ROOM: usize = 24;

pub struct Legend {
    x: f64,
    y: f64,
    svg: String,
}

impl Legend {
    pub fn new() -> Self {
        Self { x: LEFT, y: 50.0, svg: String::new() }
    }

    /// Ends the row, unless it is empty.
    pub fn new_row(&mut self) {
        if self.x > LEFT {
            (self.x, self.y) = (LEFT, self.y + ROW);
        }
    }

    /// Adds a caption after a sign of this width, which `sign` draws from its left and its middle.
    fn key(&mut self, indent: f64, sign: impl FnOnce(f64, f64) -> String, caption: &str) {
        let width = indent + 6.4 * caption.width() as f64;
        if self.x + width > WIDTH - LEFT {
            self.new_row();
        }
        let (sign, x, y) = (sign(self.x, self.y), self.x + indent, self.y + 4.0);
        let _ = writeln!(self.svg, r#"{sign}<text x="{x:.1}" y="{y}">{}</text>"#, escape(caption));
        self.x += width + 22.0;
    }

    fn swatch(&mut self, attributes: &str, height: f64, caption: &str) {
        let sign = |x: f64, y: f64| {
            let top = y - height / 2.0;
            format!(
                r#"<rect {attributes} x="{x:.1}" y="{top:.1}" width="22" height="{height:.1}"/>"#
            )
        };
        self.key(28.0, sign, caption);
    }

    pub fn look(&mut self, look: Look, caption: &str) {
        self.swatch(&format!(r#"class="{}""#, look.class()), 14.0 * look.height(), caption);
    }

    pub fn colour(&mut self, colour: &str, name: &str) {
        self.swatch(
            &format!(r##"fill="{colour}" stroke="#3e4c59" stroke-width=".6""##),
            14.0,
            &shorten(name, NAME_ROOM).unwrap_or_default(),
        );
    }

    pub fn mark(&mut self, sign: impl FnOnce(f64, f64) -> String, caption: &str) {
        self.key(14.0, sign, caption);
    }

    pub fn words(&mut self, caption: &str) {
        self.key(0.0, |_, _| String::new(), caption);
    }

    /// Returns the SVG, and where the first lane may begin under it.
    pub fn finish(mut self) -> (String, f64) {
        self.new_row();
        (self.svg, self.y + 4.0)
    }
}
