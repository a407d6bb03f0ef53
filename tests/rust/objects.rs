use std::any::Any;
use std::cell::RefCell;
use std::fmt::Debug;
use std::future::Future;
use std::rc::Rc;
use std::task::{Context, Waker};

trait Shape: Debug + Any {
    fn area(&self) -> f64;
    fn grown(&self, by: (u8, f32)) -> Box<dyn Shape>;
}

#[derive(Debug)]
struct Square([u8; 3]);

#[derive(Debug)]
#[repr(align(128))]
struct Circle(f32);

impl Shape for Square {
    fn area(&self) -> f64 {
        self.0.iter().map(|&side| f64::from(side)).product()
    }
    fn grown(&self, by: (u8, f32)) -> Box<dyn Shape> {
        Box::new(Square(self.0.map(|side| side + by.0)))
    }
}

impl Shape for Circle {
    fn area(&self) -> f64 {
        assert_eq!(std::hint::black_box(self as *const Circle).addr() % 128, 0);
        f64::from(self.0 * self.0) * std::f64::consts::PI
    }
    fn grown(&self, by: (u8, f32)) -> Box<dyn Shape> {
        Box::new(Circle(self.0 + by.1))
    }
}

impl Drop for Circle {
    fn drop(&mut self) {
        println!("dropping {}", self.0);
    }
}

fn main() {
    let circle = Circle(1.5);
    let shapes: [&dyn Shape; 2] = std::hint::black_box([&Square([1, 2, 3]), &circle]);
    for shape in shapes.map(|shape| shape.grown((2, 0.25))) {
        println!("{shape:?} {} {} {}", shape.area(), size_of_val(&*shape), (&*shape as &dyn Any).is::<Square>());
    }
    let log = Rc::new(RefCell::new(String::new()));
    let weak = Rc::downgrade(&log);
    let steps: Vec<Box<dyn FnOnce(char) -> Result<u32, Box<dyn std::error::Error>>>> = vec![
        Box::new(move |letter| Ok(log.replace(letter.into()).len() as u32)),
        Box::new(|letter| Ok(letter.to_string().parse()?)),
    ];
    steps.into_iter().for_each(|step| println!("{:?} {}", step('x'), weak.strong_count()));
    let future = std::pin::pin!(async { async { shapes[0].area() }.await + 1.0 });
    println!("{:?}", future.poll(&mut Context::from_waker(Waker::noop())));
}
