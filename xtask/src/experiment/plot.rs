//! Strength against time, as SVG. It has its own background, so it reads on a page of any colour.

use pmbound::Method;

const WIDTH: f64 = 760.0;
const HEIGHT: f64 = 480.0;
const FRAME: Area = Area { left: 72.0, top: 64.0, right: WIDTH - 24.0, bottom: HEIGHT - 52.0 };
/// No letter of a 12-pixel monospace font is wider.
const LETTER: f64 = 7.4;
const FAMILIES: [(&str, &str); 4] = [
    ("release dates", "#6b6b6b"),
    ("flow", "#0072b2"),
    ("completion times", "#b35400"),
    ("time-indexed", "#007a5a"),
];

pub struct Point {
    pub method: Method,
    pub seconds: f64,
    /// In percent.
    pub distance: f64,
    pub sampled: bool,
}

#[derive(Clone, Copy)]
struct Area {
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
}

impl Area {
    fn around((x, y): (f64, f64), width: f64, height: f64) -> Self {
        let (dx, dy) = (width / 2.0, height / 2.0);
        Self { left: x - dx, top: y - dy, right: x + dx, bottom: y + dy }
    }

    fn meets(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    fn is_in_frame(&self) -> bool {
        self.left >= FRAME.left
            && self.right <= FRAME.right
            && self.top >= FRAME.top
            && self.bottom <= FRAME.bottom
    }

    fn nearest(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (x.clamp(self.left, self.right), y.clamp(self.top, self.bottom))
    }
}

pub fn svg(title: &str, points: &[Point]) -> String {
    let Area { left, top, right, bottom } = FRAME;
    let decades = points.iter().map(|point| point.seconds.max(1e-6).log10());
    let last = decades.fold(-1.0, f64::max).ceil() as i32;
    let x = |seconds: f64| {
        left + (right - left) * (seconds.max(1e-6).log10() + 6.3) / (f64::from(last) + 6.6)
    };
    // Logarithmic away from 0 and linear near it, since the best methods are at 0 or past it.
    let warp = |distance: f64| (distance / 0.05).asinh();
    let strongest = points.iter().map(|point| warp(point.distance)).fold(0.0, f64::min) - 1.0;
    let y =
        |distance| top + (bottom - top) * (warp(distance) - strongest) / (warp(150.0) - strongest);

    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {HEIGHT}' width='{WIDTH}' \
         role='img' font-family='monospace' font-size='12'>\n<title>{title}</title>\n\
         <rect x='.5' y='.5' width='{}' height='{}' rx='6' fill='#fff' stroke='#ccc'/>\n",
        WIDTH - 1.0,
        HEIGHT - 1.0
    );
    svg += &text((left, 26.0), "font-size='15' font-weight='bold' fill='#222'", title);
    let mut legend = left + 5.0;
    let families = FAMILIES.into_iter().map(|(name, colour)| (name, colour, false));
    for (name, colour, hollow) in families.chain([("on a sample", "#222", true)]) {
        svg += &(dot((legend, 44.0), colour, hollow)
            + &text((legend + 10.0, 48.0), "fill='#222'", name));
        legend += 34.0 + LETTER * name.len() as f64;
    }
    let centred = "text-anchor='middle' fill='#444'";
    for decade in -6..=last {
        let unit = ["µs", "ms", "s"][((decade + 6) / 3).min(2) as usize];
        let count = 10i32.pow(if decade < 0 { (decade + 6) % 3 } else { decade } as u32);
        let at = x(10f64.powi(decade));
        svg += &line((at, top), (at, bottom), "#e8e8e8");
        svg += &text((at, bottom + 16.0), centred, &format!("{count} {unit}"));
    }
    for tick in [-10.0, -1.0, -0.1, 0.0, 0.1, 1.0, 10.0, 100.0] {
        if y(tick) >= top {
            svg += &line((left, y(tick)), (right, y(tick)), "#e8e8e8");
            let style = "text-anchor='end' fill='#444'";
            svg += &text((left - 6.0, y(tick) + 4.0), style, &format!("{tick}%"));
        }
    }
    svg += &text(((left + right) / 2.0, HEIGHT - 14.0), centred, "mean time (left is faster)");
    let (turned, middle) = (format!("{centred} transform='rotate(-90)'"), (top + bottom) / 2.0);
    svg += &text((-middle, 20.0), &turned, "mean distance to the best (up is stronger)");

    let places: Vec<_> = points.iter().map(|point| (x(point.seconds), y(point.distance))).collect();
    let names: Vec<_> = points.iter().map(|point| point.method.name()).collect();
    for ((point, &place), label) in points.iter().zip(&places).zip(labels(&places, &names)) {
        let colour = colour(point.method);
        svg += &line(place, label.nearest(place), colour);
        svg += &dot(place, colour, point.sampled);
        let corner = ((label.left + label.right) / 2.0, label.bottom - 3.5);
        svg += &text(corner, &format!("text-anchor='middle' fill='{colour}'"), point.method.name());
    }
    svg + "</svg>\n"
}

/// For each point, the nearest free area. One whose leader line crosses something counts as far.
fn labels(places: &[(f64, f64)], names: &[&str]) -> Vec<Area> {
    let mut taken: Vec<_> = places.iter().map(|&place| Area::around(place, 12.0, 12.0)).collect();
    let mut labels = Vec::new();
    for (&(x, y), name) in places.iter().zip(names) {
        let width = LETTER * name.len() as f64 + 4.0;
        let leader = |area: &Area| {
            let (to_x, to_y) = area.nearest((x, y));
            let length = (to_x - x).hypot(to_y - y);
            let along = move |step| f64::from(step) / length;
            let spot = move |share| (x + (to_x - x) * share, y + (to_y - y) * share);
            (9..length as i32).step_by(3).map(move |step| Area::around(spot(along(step)), 2.0, 2.0))
        };
        let is_free = |area: &Area| !taken.iter().any(|other| other.meets(area));
        let cost = |area: &Area| {
            let (to_x, to_y) = area.nearest((x, y));
            let crossings = leader(area).filter(|spot| !is_free(spot)).count();
            let askew = ((area.top + area.bottom) / 2.0 - y).abs();
            (10.0 * (to_x - x).hypot(to_y - y) + askew) as usize + 600 * crossings
        };
        let mut candidates = Vec::new();
        for (dx, dy) in (-45..=45).flat_map(|dx| (-30..=30).map(move |dy| (dx, dy))) {
            let centre = (x + 4.0 * f64::from(dx), y + 4.0 * f64::from(dy));
            candidates.push(Area::around(centre, width, 15.0));
        }
        let free = candidates.into_iter().filter(|area| area.is_in_frame() && is_free(area));
        let label = free.min_by_key(cost).unwrap_or(Area::around((x, y), width, 15.0));
        taken.extend(leader(&label).chain([label]));
        labels.push(label);
    }
    labels
}

fn colour(method: Method) -> &'static str {
    let family = match method {
        Method::NoRelease | Method::NoReleaseSubsets => 0,
        _ if method.name().starts_with("flow") => 1,
        _ if method < Method::TLp || method == Method::HornLpRaised => 2,
        _ => 3,
    };
    FAMILIES[family].1
}

fn text((x, y): (f64, f64), style: &str, text: &str) -> String {
    format!("<text x='{x:.1}' y='{y:.1}' {style}>{text}</text>\n")
}

fn line((x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str) -> String {
    format!("<path d='M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}' stroke='{colour}' stroke-width='.8'/>\n")
}

fn dot((x, y): (f64, f64), colour: &str, hollow: bool) -> String {
    let fill = if hollow { "#fff" } else { colour };
    format!(
        "<circle cx='{x:.1}' cy='{y:.1}' r='4' fill='{fill}' stroke='{colour}' stroke-width='1.5'/>\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_stay_apart_when_all_points_coincide() {
        let names: Vec<_> = Method::ALL.iter().map(|method| method.name()).collect();
        let labels = labels(&vec![(400.0, 200.0); names.len()], &names);
        for (index, label) in labels.iter().enumerate() {
            assert!(label.is_in_frame() && !labels[..index].iter().any(|other| other.meets(label)));
        }
    }
}
