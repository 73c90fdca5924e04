//! Keeping a device's compiled pipelines from one run to the next, in a file for each device and driver.
//!
//! The file is a tag with the format's version, a CRC-32, and the driver's own data. It is only a cache: one that is missing,
//! damaged or too large is ignored, and written anew.

use std::fs;
use std::path::{Path, PathBuf};

use texsprite::ash::vk;
use texsprite::render::Device;
use texsprite::scene::write_atomically;

use crate::output::tell;

const TAG: &[u8] = b"texsprite pipelines 1\n";
/// Drivers never drop old pipelines, so a file that has grown past this is started again.
const MAX_BYTES: u64 = 64 << 20;

/// The file of one device.
pub struct PipelineCache {
    /// None if the system has no folder for caches.
    path: Option<PathBuf>,
    /// The driver's data that the file had.
    loaded: Vec<u8>,
}

impl PipelineCache {
    /// Gives the device what its file has. No other thread may be using the device.
    pub fn load(device: &Device) -> Self {
        let desc = device.store_desc();
        // SAFETY: the handles are the device's.
        let properties = unsafe { desc.instance.get_physical_device_properties(desc.physical_device) };
        let uuid = u128::from_be_bytes(properties.pipeline_cache_uuid);
        let name = format!("{:x}-{:x}-{uuid:x}.bin", properties.vendor_id, properties.device_id);
        let path = dirs::cache_dir().map(|folder| folder.join("texsprite/pipelines").join(name));
        let loaded = path.as_deref().and_then(read).unwrap_or_default();
        // SAFETY: the checksum shows that a driver wrote the data, and each checks that the data is its own. If the
        // cache cannot be made or merged, pipelines are compiled as usual.
        unsafe {
            let info = vk::PipelineCacheCreateInfo::default().initial_data(&loaded);
            if let Ok(stored) = desc.device.create_pipeline_cache(&info, None) {
                let _ = desc.device.merge_pipeline_caches(desc.pipeline_cache, &[stored]);
                desc.device.destroy_pipeline_cache(stored, None);
            }
        }
        Self { path, loaded }
    }

    /// Writes the file, if the device has compiled anything new. A failure is only a note.
    pub fn save(self, device: &Device) {
        let desc = device.store_desc();
        // SAFETY: the cache is the device's.
        let data = unsafe { desc.device.get_pipeline_cache_data(desc.pipeline_cache) };
        let (Some(path), Ok(data)) = (self.path, data) else { return };
        // A driver may give the same pipelines in another order.
        if data.len() == self.loaded.len() {
            return;
        }
        // If the folder cannot be made, the write says why.
        let _ = path.parent().map(fs::create_dir_all);
        let bytes = [TAG, &crc32fast::hash(&data).to_le_bytes(), &data].concat();
        if let Err(error) = write_atomically(&path, |out| out.write_all(&bytes)) {
            tell("note", format_args!("compiled shaders cannot be kept for the next run: {error}"));
        }
    }
}

fn read(path: &Path) -> Option<Vec<u8>> {
    fs::metadata(path).ok().filter(|file| file.is_file() && file.len() <= MAX_BYTES)?;
    let bytes = fs::read(path).ok()?;
    let (checksum, data) = bytes.strip_prefix(TAG)?.split_first_chunk()?;
    (u32::from_le_bytes(*checksum) == crc32fast::hash(data)).then(|| data.to_vec())
}
