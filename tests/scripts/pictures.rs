//! Pictures, montages, plots and animations, decoded again.

use std::io::Cursor;

use crate::program::Desk;

struct Image {
    size: [u32; 2],
    pixels: Vec<[u8; 3]>,
}

impl Image {
    fn open(desk: &Desk, name: &str) -> Self {
        let mut reader = png::Decoder::new(Cursor::new(desk.read(name)))
            .read_info()
            .unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        Self {
            size: [info.width, info.height],
            pixels: bytes.as_chunks().0.to_vec(),
        }
    }

    /// At shares of the width and the height, from the bottom left.
    fn at(&self, across: f64, up: f64) -> [u8; 3] {
        let [width, height] = self.size.map(f64::from);
        self.pixels[((1.0 - up) * height) as usize * width as usize + (across * width) as usize]
    }

    fn coloured_share(&self) -> f64 {
        let coloured = self
            .pixels
            .iter()
            .filter(|[red, _, blue]| red.abs_diff(*blue) > 60);
        coloured.count() as f64 / self.pixels.len() as f64
    }
}

#[test]
fn a_thumbnail_shows_the_field_and_the_metal_in_their_places_at_the_chosen_time() {
    let text = r#"
        domain = { size = [2, 1, 1], cells = [32, 16, 1] }
        time = { scheme = "fourth-order", dt = "sqrt(2)/20" }
        initial.E = [0, 0, "sin(pi*x)*sin(pi*y)"]
        view = { field = "Ez", scale = 1.2, contours = false }"#;
    let desk = Desk::with("mode.toml", text);
    let is_red = |[red, _, blue]: [u8; 3]| i32::from(red) - i32::from(blue) > 80;
    for (time, sides) in [(0.0, [true, false]), (0.707, [false, true])] {
        desk.run(&format!(
            "render mode.toml --out a.png --thumbnail 200x100 --times {time}"
        ));
        let image = Image::open(&desk, "a.png");
        assert_eq!(image.size, [200, 100]);
        assert_eq!(
            [0.25, 0.75].map(|across| is_red(image.at(across, 0.5))),
            sides
        );
    }
    let ball = "{shape=sphere,at=[1.5,0.75,0.5],radius=0.1}";
    let sheet = "{shape=box,from=[0.5,0,0],to=[0.5,0.4,1]}";
    let diamond = "{shape=formula,inside=abs(x-1)+abs(y-0.2)-0.1}";
    desk.run(&format!("render mode.toml --out a.png --thumbnail 200x100 --times 0 --set object=[{ball},{sheet},{diamond}]"));
    let image = Image::open(&desk, "a.png");
    let is_metal = |[across, up]: [f64; 2]| image.at(across, up) == [84, 88, 96];
    assert_eq!(
        [[0.75, 0.75], [0.25, 0.2], [0.5, 0.2]].map(is_metal),
        [true; 3]
    );
    assert_eq!(
        [[0.75, 0.25], [0.25, 0.6], [0.5, 0.8]].map(is_metal),
        [false; 3]
    );
}

#[test]
fn every_kind_of_picture_has_something_to_see() {
    let desk = Desk::new();
    let small = "--set domain.cells=12 --set time.cfl=1 --set time.end=3";
    for line in [
        "cavity --set time.scheme=dispersive",
        "dissipation-vs-dispersion --times 0,1",
        "cavity --plot probes",
        "cavity --plot energy",
        "cavity --plot spectrum",
        "cavity --plot dispersion",
        "cavity --plot error",
        "cavity --plot convergence",
        "wire --plot limit",
        "waveguide --plot walls",
    ] {
        desk.run(&format!("render {line} {small} --out a.png"));
        let image = Image::open(&desk, "a.png");
        assert!(
            image.size[0] >= 1000 && image.coloured_share() > 1e-3,
            "{line}"
        );
    }
}

#[test]
fn an_animation_has_a_frame_for_each_step() {
    let desk = Desk::new();
    desk.run("render cavity --set domain.cells=8 --set time.dt=0.2 --set time.end=1 --out a.gif");
    let decoder = gif::DecodeOptions::new().read_info(Cursor::new(desk.read("a.gif")));
    let frames: Vec<_> = decoder.unwrap().into_iter().map(Result::unwrap).collect();
    assert_eq!(frames.len(), 6);
    assert!(
        frames
            .array_windows()
            .all(|[old, new]| old.buffer != new.buffer)
    );
}

#[test]
fn the_walls_plot_finds_the_wall_that_reflects_most() {
    let desk = Desk::new();
    let text = desk
        .run("presets mismatched-exit")
        .out
        .replace("wall = \"z_max\"", "");
    desk.write("exit.toml", text);
    for (settings, wall) in [("", "z_max"), ("--set view.wall=z_min", "z_min")] {
        desk.run(&format!("render exit.toml --plot walls --out a.csv --set domain.cells=12 --set time.cfl=2 {settings}"));
        assert_eq!(
            desk.table("a.csv")[1][0],
            format!("power out through {wall}")
        );
    }
}

/// A standing wave of amplitude 1 in a unit square, and its exact solution.
const MODE: &str = r#"
    domain.cells = [16, 16, 1]
    time = { scheme = "fourth-order", dt = 0.05, end = 0.2 }
    initial.E = [0, 0, "sin(pi*x)*sin(pi*y)"]
    exact.E = [0, 0, "sin(pi*x)*sin(pi*y)*cos(sqrt(2)*pi*t)"]
    view = { field = "Ez", contours = false }
"#;

/// The top of the diverging colour map, to within the rounding of the scale.
fn is_darkest_red([red, green, _]: [u8; 3]) -> bool {
    (95..125).contains(&red) && green < 10
}

fn is_grey([red, green, blue]: [u8; 3]) -> bool {
    red == green && green == blue
}

fn thumbnail(text: &str, options: &str) -> Image {
    let desk = Desk::with("a.toml", text);
    desk.run(&format!("render a.toml --out a.png {options}"));
    Image::open(&desk, "a.png")
}

#[test]
fn the_exact_pane_is_empty_where_the_exact_solution_does_not_apply() {
    let text = format!("{MODE}\n[[pane]]\n[[pane]]\nshow = \"exact\"");
    let exact_pane = |options: &str| {
        thumbnail(&text, &format!("--thumbnail 204x100 --times 0 {options}")).at(0.75, 0.5)
    };
    assert!(is_darkest_red(exact_pane("")));
    assert!(is_grey(exact_pane("--set walls.x_min=magnetic")));
}

#[test]
fn a_difference_pane_does_not_set_the_colour_scale() {
    // The difference is twice either field.
    let panes = r#"pane = [{}, { set.initial.E = [0, 0, "-sin(pi*x)*sin(pi*y)"] }, { difference = [0, 1] }]"#;
    let image = thumbnail(&format!("{MODE}{panes}"), "--thumbnail 308x100 --times 0");
    assert!(is_darkest_red(image.at(0.162, 0.5)));
}

#[test]
fn a_picture_shows_the_error_when_the_view_asks_for_it() {
    let centre = |error: bool| {
        let options = format!("--thumbnail 100 --times 0 --set view.error={error}");
        thumbnail(MODE, &options).at(0.5, 0.5)
    };
    assert!(is_darkest_red(centre(false)));
    // Interpolation between the nodes falls short of a crest, so the error there is not positive.
    let [red, _, blue] = centre(true);
    assert!(i32::from(red) - i32::from(blue) < 5);
}
