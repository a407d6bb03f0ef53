use std::hint::black_box;

#[derive(Debug, Clone, PartialEq, PartialOrd)]
enum Shape {
    Dot,
    Line(i8, u16),
    Named { name: String, inner: Option<Box<Shape>>, scale: f32 },
}

fn main() {
    let line = Shape::Line(black_box(-128), 65535);
    let named = Shape::Named { name: "é\n\u{1f600}".into(), inner: Some(Box::new(line.clone())), scale: 0.1 };
    println!("{named:#?} {:?} {}", Shape::Dot.partial_cmp(&line), named == line);
    for number in black_box([0i64, -1, 255, i64::MIN]) {
        println!("{number:>+22} {number:#018x} {:#b} {:<6o}| {number:e}", number as i8, number as u16);
    }
    let text = black_box("Grüße, Ἀθῆναι — ǅ and ß;  tabs\tand\r\nlines");
    println!("{} {} {:^50.9?}", text.to_uppercase(), text.to_lowercase(), text.escape_unicode().count());
    println!("{:?} {:?}", text.split_whitespace().rev().collect::<Vec<_>>(), text.repeat(9).rfind("and ß"));
    println!("{} {}", text.repeat(40).contains("lines Grüße"), text.repeat(40).chars().count());
    println!("{:?}", String::from_utf8_lossy(&text.as_bytes()[3..12]));
    println!("{:?} {:?} {:?}", black_box("-129").parse::<i8>(), "1e-7".parse::<f64>(), "::1".parse::<std::net::IpAddr>());
    println!("{:?}", std::time::Duration::from_secs_f64(black_box(1234.5678)).mul_f32(0.25));
}
