//! What a driver says of its compiled shaders, through `VK_KHR_pipeline_executable_properties`.

use std::ffi::{CStr, FromBytesUntilNulError};

use ash::vk::{self, PipelineExecutableStatisticFormatKHR as Format};

use super::Checked;
use crate::Result;

/// One compiled program of a pipeline.
#[derive(Clone, Debug, PartialEq)]
pub struct ShaderStatistics {
    /// The stages that it runs.
    pub stages: vk::ShaderStageFlags,
    /// The driver's own name for it.
    pub name: String,
    /// Each has the driver's own name. AMD's has `VGPRs` and `Instructions`, and NVIDIA's `Register Count`.
    pub values: Vec<(String, f64)>,
}

/// The extension's functions.
#[derive(Clone)]
pub struct StatisticsReader(ash::khr::pipeline_executable_properties::Device);

impl StatisticsReader {
    /// # Safety
    /// The device has the extension and its feature enabled, and outlives the reader.
    pub unsafe fn new(instance: &ash::Instance, device: &ash::Device) -> Self {
        Self(ash::khr::pipeline_executable_properties::Device::new(instance, device))
    }

    /// # Safety
    /// The pipeline is the device's, and was made with `CAPTURE_STATISTICS_KHR`.
    pub unsafe fn read(&self, pipeline: vk::Pipeline) -> Result<Vec<ShaderStatistics>> {
        const ACTION: &str = "read a shader's statistics";
        let text =
            |text: Result<&CStr, FromBytesUntilNulError>| text.unwrap_or_default().to_string_lossy().into_owned();
        // SAFETY: as the caller promises. A value is read as the member that its format names.
        unsafe {
            let info = vk::PipelineInfoKHR::default().pipeline(pipeline);
            let programs = self.0.get_pipeline_executable_properties(&info).or_cannot(ACTION)?;
            let value = |statistic: &vk::PipelineExecutableStatisticKHR<'_>| match statistic.format {
                Format::BOOL32 => f64::from(statistic.value.b32),
                Format::INT64 => statistic.value.i64 as f64,
                Format::UINT64 => statistic.value.u64 as f64,
                _ => statistic.value.f64,
            };
            let program = |(index, program): (u32, &vk::PipelineExecutablePropertiesKHR<'_>)| {
                let info = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline).executable_index(index);
                let statistics = self.0.get_pipeline_executable_statistics(&info).or_cannot(ACTION)?;
                let values = statistics.iter().map(|one| (text(one.name_as_c_str()), value(one))).collect();
                Ok(ShaderStatistics { stages: program.stages, name: text(program.name_as_c_str()), values })
            };
            (0..).zip(&programs).map(program).collect()
        }
    }
}
