use texsprite::Result;
use texsprite::render::{Device, DeviceKind};

use super::DeviceArgs;
use crate::output::print;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let devices = Device::list()?;
    let chosen = args.device.options().choose(&devices)?.index;
    for device in &devices {
        let kind = match device.kind {
            DeviceKind::Discrete => "discrete GPU",
            DeviceKind::Integrated => "integrated GPU",
            DeviceKind::Software => "software driver",
            _ => "other device",
        };
        let status = match device.usable {
            true if device.index == chosen => "  <- used",
            true => "",
            false => "  (unusable: needs Vulkan 1.1 and graphics)",
        };
        let [major, minor, patch] = device.vulkan;
        print(format_args!(
            "{}  {}: {kind}, Vulkan {major}.{minor}.{patch}, {}{status}",
            device.index, device.name, device.driver
        ))?;
    }
    Ok(())
}
