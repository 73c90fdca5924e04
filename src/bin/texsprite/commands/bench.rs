use std::fs;
use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::PossibleValuesParser;
use texsprite::scene::{PatternSource, Source, write_atomically};
use texsprite::{Error, Result};

use super::DeviceArgs;
use crate::bench::{Bench, MESH, Part, Report, page, regressions, tables, write_csv};
use crate::demos;
use crate::output::{check_output, check_output_folder, print, print_json, tell};

#[derive(clap::Args)]
pub struct Args {
    /// A mesh file, or builtin:NAME. It is simplified to about 4,000 triangles [default: the Stanford bunny of package glmark2-data]
    #[arg(long, value_name = "FILE")]
    mesh: Option<PathBuf>,
    /// The sample for the lapped and the patch textures: an image file
    #[arg(long, value_name = "FILE", default_value = "builtin:bark")]
    texture: PathBuf,
    /// Only the report's six scenes, with few frames and no ground truth
    #[arg(long)]
    quick: bool,
    /// Only these parts. With --quick they get few frames and no ground truth
    #[arg(long, value_name = "PART", value_enum, value_delimiter = ',')]
    only: Vec<Part>,
    /// With cached, every scene is measured under the surface cache too, and the part cache is added
    #[arg(long, value_name = "M", default_value = "tree", value_parser = PossibleValuesParser::new(["tree", "cached"]))]
    method: String,
    /// How many frames the medians are taken over [default: 15, or 5 with --quick]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: Option<u32>,
    /// Write bench.json, bench.csv, bench.html and the simplified mesh.obj in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Compare with a saved bench.json, and fail if the method tree has become slower, larger or worse
    #[arg(long, value_name = "FILE", visible_alias = "compare")]
    against: Option<PathBuf>,
    /// By how many percent a time may grow
    #[arg(long, value_name = "PERCENT", default_value_t = 20, requires = "against")]
    tolerance: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    args.out.as_deref().map(check_output_folder).transpose()?;
    let saved = args.against.as_deref().map(Report::load).transpose()?;
    let mesh = args.mesh.as_ref().map_or_else(demos::default_mesh, Source::from);
    let adds_cached = args.method == "cached";
    // The cache's part needs 15 GB of memory, so it runs only when it is asked for.
    let whole_run =
        Vec::from_iter(Part::value_variants().iter().copied().filter(|&part| adds_cached || part != Part::Cache));
    let parts: &[Part] = match (args.only.is_empty(), args.quick) {
        (true, true) if adds_cached => &[Part::Report, Part::Cache],
        (true, true) => &[Part::Report],
        (true, false) => &whole_run,
        (false, _) => args.only.as_slice(),
    };
    let (report, measured) = args.device.with(|device| {
        let frames = args.frames.unwrap_or(if args.quick { 5 } else { 15 });
        let mut bench =
            Bench::new(device, &mesh, PatternSource::from(Source::from(&args.texture)), (frames, args.quick))?;
        bench.adds_cached = adds_cached;
        saved.iter().try_for_each(|saved| saved.check_setting(&bench.report))?;
        if let Some(folder) = &args.out {
            fs::create_dir_all(folder)
                .map_err(|error| Error::file(folder, format_args!("cannot make the folder: {error}")))?;
            check_output(&folder.join(MESH), args.mesh.as_deref())?;
        }
        Part::value_variants().iter().filter(|part| parts.contains(part)).try_for_each(|&part| bench.run(part))?;
        bench.finish()
    })?;

    if args.json {
        print_json(&report)?;
    } else {
        print(report.heading().join("\n"))?;
        tables(&report).iter().try_for_each(|table| print(format_args!("\n{table}")))?;
    }
    if let Some(folder) = &args.out {
        let page = page(&report)?;
        write_atomically(&folder.join("bench.json"), |out| Ok(serde_json::to_writer_pretty(out, &report)?))?;
        write_atomically(&folder.join("bench.csv"), |out| write_csv(&report, out))?;
        write_atomically(&folder.join("bench.html"), |out| out.write_all(page.as_bytes()))?;
        write_atomically(&folder.join(MESH), |out| out.write_all(measured.as_bytes()))?;
        tell("note", format_args!("bench.json, bench.csv and bench.html are in {}", folder.display()));
    }
    if !report.failures.is_empty() {
        return Err(Error::Invalid(format!("the run is incomplete: {}", report.failures.join("; "))));
    }
    saved.map_or(Ok(()), |saved| regressions(&saved, &report, f64::from(args.tolerance) / 100.0))
}
