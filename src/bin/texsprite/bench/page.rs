//! A run as one HTML page that needs no other file.

use base64::prelude::*;
use plotters::prelude::*;
use texsprite::{Error, Picture, Result};

use super::Part;
use super::report::{Report, Row};
use super::tables::{Table, tables};

const STYLE: &str = "body{font:15px/1.45 system-ui,sans-serif;margin:2em auto;max-width:1180px;padding:0 1em;color:#1c2128}\
h2{margin:1.8em 0 .5em;font-size:1.2em}table{border-collapse:collapse;font-variant-numeric:tabular-nums}\
th,td{padding:.25em .7em;text-align:right;white-space:nowrap}th{border-bottom:1px solid #888}\
tr:nth-child(even){background:#f2f4f7}.name{text-align:left}p.note,figcaption{color:#57606a;font-size:.9em;margin:.3em 0}\
div{display:flex;flex-wrap:wrap;gap:12px;margin:1em 0}figure{margin:0;width:380px}\
img{width:100%;background:#23262e;display:block}";

const METHODS: [(&str, RGBColor); 6] = [
    ("tree", RGBColor(0, 114, 178)),
    ("clustered", RGBColor(213, 94, 0)),
    ("paper", RGBColor(0, 158, 115)),
    ("linear", RGBColor(204, 121, 167)),
    ("scan", RGBColor(230, 159, 0)),
    ("uv", RGBColor(110, 110, 110)),
];

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(char::is_control, "\u{fffd}")
}

pub fn page(report: &Report) -> Result<String> {
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\
         <title>texsprite bench</title><style>{STYLE}</style>\n<h1>texsprite bench</h1>\n"
    );
    page.extend(report.heading().into_iter().map(|line| format!("<p>{}</p>\n", escaped(&line))));
    let tables = tables(report);
    for (number, table) in tables.iter().enumerate() {
        page += &html(table);
        // After a part's last table.
        if let Some(part) = table.part.filter(|_| tables.get(number + 1).is_none_or(|next| next.part != table.part)) {
            let pictures =
                report.pictures.iter().filter(|(own, ..)| *own == part).map(|(_, name, picture)| figure(name, picture));
            page +=
                &format!("<div>{}</div><div>{}</div>\n", plots(report, part)?, pictures.collect::<Result<String>>()?);
        }
    }
    Ok(page + "</html>\n")
}

fn html(table: &Table) -> String {
    let row = |(number, cells): (usize, &Vec<String>)| {
        let tag = if number == 0 { "th" } else { "td" };
        let cell = |(column, text): (usize, &String)| {
            format!("<{tag}{}>{}</{tag}>", if column < table.names { " class=\"name\"" } else { "" }, escaped(text))
        };
        format!("<tr>{}</tr>\n", cells.iter().enumerate().map(cell).collect::<String>())
    };
    let notes: String = table.notes.iter().map(|note| format!("<p class=\"note\">{}</p>\n", escaped(note))).collect();
    format!(
        "<h2>{}</h2>\n<table>{}</table>\n{notes}",
        escaped(&table.title),
        table.rows.iter().enumerate().map(row).collect::<String>()
    )
}

fn figure(name: &str, picture: &Picture) -> Result<String> {
    let (mut png, size, name) = (std::io::Cursor::new(Vec::new()), picture.size(), escaped(name));
    image::write_buffer_with_format(
        &mut png,
        picture.pixels().as_flattened(),
        size.x,
        size.y,
        image::ColorType::Rgba8,
        image::ImageFormat::Png,
    )
    .map_err(|error| Error::Invalid(format!("a picture cannot be encoded: {error}")))?;
    let data = BASE64_STANDARD.encode(png.get_ref());
    Ok(format!(
        "<figure><img alt=\"{name}\" src=\"data:image/png;base64,{data}\"><figcaption>{name}</figcaption></figure>"
    ))
}

type Measure = fn(&Row) -> Option<f64>;

/// A sweep's time, quality and memory. For the six scenes, their times.
fn plots(report: &Report, part: Part) -> Result<String> {
    let measures: [(&str, Measure); 3] = [
        ("Milliseconds", |row| Some(row.times.frame_ms)),
        ("PSNR in dB", |row| row.psnr),
        ("Megabytes, with MIP levels", |row| Some((row.structure_bytes + row.filter_bytes) as f64 / 1e6)),
    ];
    let count = if part.sweep().is_some() { measures.len() } else { usize::from(part == Part::Report) };
    let plots = measures.into_iter().take(count).map(|(title, measure)| plot(report, part, title, measure));
    plots.collect::<Result<String, _>>().map_err(|error| Error::Invalid(format!("a plot cannot be drawn: {error}")))
}

/// On logarithmic axes, where a sweep's are marked at its own values.
fn plot(report: &Report, part: Part, title: &str, measure: Measure) -> Result<String, Box<dyn std::error::Error>> {
    let trees: Vec<&Row> = report.rows_of(part).filter(|row| row.method == "tree").collect();
    let place = |row: &Row| {
        row.parameter.map_or(trees.iter().position(|own| own.scene == row.scene).unwrap_or(0) as f64, f64::log2)
    };
    let point = |row: &Row| measure(row).filter(|value| *value > 0.0).map(|value| (place(row), value.log10()));
    let points = || report.rows_of(part).filter_map(point);
    let Some((low, high)) = points().map(|(_, y)| (y, y)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else {
        return Ok(String::new());
    };
    let (left, right, room) = (place(trees[0]), place(trees[trees.len() - 1]), (0.15 * (high - low)).max(0.05));
    let (mut svg, sweep) = (String::new(), part.sweep());
    {
        let area =
            SVGBackend::with_string(&mut svg, (if sweep.is_some() { 380 } else { 620 }, 320)).into_drawing_area();
        let (across, up) = (left - 0.06 * (right - left)..right + 0.06 * (right - left), low - room..high + room);
        let mut builder = ChartBuilder::on(&area);
        builder
            .caption(title, ("sans-serif", 18))
            .margin(8)
            .margin_bottom(28)
            .x_label_area_size(22)
            .y_label_area_size(48);
        let mut chart = builder.build_cartesian_2d(across, up.clone())?;
        let (font, grey) = (TextStyle::from(("sans-serif", 14)), RGBColor(222, 225, 230));
        let anchored = |across, up| font.pos(plotters::style::text_anchor::Pos::new(across, up));
        use plotters::style::text_anchor::{HPos, VPos};
        let steps: &[f64] = match high - low {
            ..0.45 => &[1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0],
            ..2.2 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        for mark in (-4..6)
            .flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power)))
            .filter(|mark| up.contains(&mark.log10()))
        {
            let ends = [chart.x_range().start, chart.x_range().end].map(|x| chart.backend_coord(&(x, mark.log10())));
            area.draw(&PathElement::new(ends, grey))?;
            area.draw_text(
                &(mark as f32).to_string(),
                &anchored(HPos::Right, VPos::Center),
                (ends[0].0 - 5, ends[0].1),
            )?;
        }
        let mut free = i32::MIN;
        for row in &trees {
            let ((x, y), label) = (
                chart.backend_coord(&(place(row), up.start)),
                row.parameter.map_or(row.scene.clone(), |value| value.to_string()),
            );
            if x - 4 * label.len() as i32 >= free {
                area.draw_text(&label, &anchored(HPos::Center, VPos::Top), (x, y + 5))?;
                free = x + 4 * label.len() as i32;
            }
        }
        let mut legend = 56;
        // The product's last, so that it is on top.
        for (method, color) in METHODS.into_iter().rev() {
            let own: Vec<(f64, f64)> =
                report.rows_of(part).filter(|row| row.method == method).filter_map(point).collect();
            if !own.is_empty() {
                chart.draw_series(LineSeries::new(
                    own.iter().copied().filter(|_| sweep.is_some()),
                    color.stroke_width(2),
                ))?;
                chart.draw_series(own.iter().map(|&at| Circle::new(at, 4, color.filled())))?;
                area.draw_text(method, &font.color(&color), (legend, 302))?;
                legend += 7 * method.len() as i32 + 14;
            }
        }
        area.present()?;
    }
    Ok(svg)
}
