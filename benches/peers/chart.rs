//! Draws each compiler's time for `sqlite3.c` against the run time of its programs, as SVG.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::time::Duration;

use crate::Outcome;
use crate::report::time;

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 420.0;
const LEFT: f64 = 70.0;
const RIGHT: f64 = WIDTH - 30.0;
const TOP: f64 = 24.0;
const BOTTOM: f64 = HEIGHT - 56.0;
const OURS: &str = "#c2410c";
const THEIRS: &str = "#475569";
/// About the room that a label takes.
const LABEL_WIDTH: f64 = 100.0;
const LABEL_HEIGHT: f64 = 16.0;

/// Both are by the compiler's name. One that is in both gets a point.
#[derive(Default)]
pub struct Chart {
    pub compile_times: RefCell<BTreeMap<&'static str, Duration>>,
    pub run_ratios: RefCell<BTreeMap<&'static str, f64>>,
}

struct Point {
    name: &'static str,
    /// The logarithm of the compile time in seconds.
    decades: f64,
    ratio: f64,
}

/// The plot's edges, in the units of a [`Point`].
struct Axes {
    first_decade: i32,
    last_decade: i32,
    highest_ratio: f64,
}

impl Chart {
    pub fn svg(&self) -> Outcome<String> {
        let point = |(&name, time): (&&'static str, &Duration)| {
            Some(Point { name, decades: time.as_secs_f64().log10(), ratio: *self.run_ratios.borrow().get(name)? })
        };
        let mut points: Vec<Point> = self.compile_times.borrow().iter().filter_map(point).collect();
        if points.is_empty() {
            return Err("the chart needs the section 'run', and 'compile' or 'optimise'".into());
        }
        points.sort_by(|one, other| other.ratio.total_cmp(&one.ratio));
        let axes = Axes::around(&points);
        let mut svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {HEIGHT}' width='{WIDTH}' \
             font-family='sans-serif' font-size='13' fill='{THEIRS}'>\n\
             <title>Compile time against run time</title>\n<rect width='100%' height='100%' fill='white'/>\n"
        );
        axes.draw(&mut svg)?;
        draw_points(&mut svg, &axes, &points)?;
        Ok(svg + "</svg>\n")
    }
}

impl Axes {
    fn around(points: &[Point]) -> Axes {
        let decades = || points.iter().map(|point| point.decades);
        Axes {
            first_decade: decades().fold(f64::MAX, f64::min).floor() as i32,
            last_decade: decades().fold(f64::MIN, f64::max).floor() as i32 + 1,
            highest_ratio: points.iter().map(|point| point.ratio + 0.25).fold(1.0, f64::max).ceil(),
        }
    }

    fn x(&self, decades: f64) -> f64 {
        let share = (decades - f64::from(self.first_decade)) / f64::from(self.last_decade - self.first_decade);
        (LEFT + share * (RIGHT - LEFT)).round()
    }

    fn y(&self, ratio: f64) -> f64 {
        (BOTTOM - ratio / self.highest_ratio * (BOTTOM - TOP)).round()
    }

    fn draw(&self, svg: &mut String) -> std::fmt::Result {
        for decade in self.first_decade..=self.last_decade {
            let (x, label) = (self.x(decade.into()), time(Duration::from_secs_f64(10f64.powi(decade))));
            let label = label.replace(".00 ", " ").replace(".0 ", " ");
            writeln!(svg, "<path d='M{x} {TOP}V{BOTTOM}' stroke='#e2e8f0'/>")?;
            writeln!(svg, "<text x='{x}' y='{}' text-anchor='middle'>{label}</text>", BOTTOM + 18.0)?;
        }
        for ratio in 0..=self.highest_ratio as u32 {
            let y = self.y(ratio.into());
            writeln!(svg, "<path d='M{LEFT} {y}H{RIGHT}' stroke='#e2e8f0'/>")?;
            writeln!(svg, "<text x='{}' y='{}' text-anchor='end'>{ratio}</text>", LEFT - 8.0, y + 4.0)?;
        }
        let mut title = |transform: String, text: &str| {
            writeln!(svg, "<text transform='{transform}' text-anchor='middle'>{text}</text>")
        };
        title(format!("translate({} {})", (LEFT + RIGHT) / 2.0, HEIGHT - 12.0), "Wall time to compile sqlite3.c")?;
        title(format!("translate(26 {}) rotate(-90)", (TOP + BOTTOM) / 2.0), "Run time over that of gcc -O2")
    }
}

/// A label goes above its point, or below it if another is in the way.
fn draw_points(svg: &mut String, axes: &Axes, points: &[Point]) -> std::fmt::Result {
    let mut labels: Vec<(f64, f64)> = Vec::new();
    for Point { name, decades, ratio } in points {
        let (x, y) = (axes.x(*decades), axes.y(*ratio));
        let is_taken =
            |y: f64| labels.iter().any(|at| (at.0 - x).abs() < LABEL_WIDTH && (at.1 - y).abs() < 2.0 * LABEL_HEIGHT);
        let label_y = if is_taken(y - 11.0) { y + 21.0 } else { y - 11.0 };
        labels.push((x, label_y));
        let colour = if name.starts_with("lathe") { OURS } else { THEIRS };
        writeln!(svg, "<circle cx='{x}' cy='{y}' r='5' fill='{colour}'/>")?;
        writeln!(svg, "<text x='{x}' y='{label_y}' text-anchor='middle' fill='{colour}'>{name}</text>")?;
    }
    Ok(())
}
