#include "srsim/isa/system/mpu_registers.hpp"

#include <fmt/core.h>

namespace srsim {

void add_mpu_registers(CoreDevice& scs, const sdk::Host& host, Mpu& mpu, std::uint32_t& selected,
                       Clock& clock) {
  static constexpr std::uint32_t kSelectsRegion = 0x10;  // MPU_RBAR.VALID
  static constexpr std::uint32_t kRegionField = 0xF;     // in MPU_RBAR
  static constexpr std::uint32_t kAttributes = 0x173FFF3F;
  const auto select = [&host, &selected](std::uint32_t number) {
    if (number >= Mpu::kRegions) {
      host.warn(fmt::format("the MPU has no region {}; the write is ignored", number).c_str());
      return false;
    }
    selected = number;
    return true;
  };

  scs.add_constant("MPU_TYPE", 0xD90, "Eight regions", Mpu::kRegions << 8);
  scs.add("MPU_CTRL", 0xD94, "Turns the MPU and its background map on")
      .on_read([&mpu] { return mpu.settings().control; })
      .on_write([&](sdk::Access& access) {
        std::uint32_t control = mpu.settings().control;
        scs.merge(control, access,
                  Mpu::kEnable | Mpu::kInNegativePriority | Mpu::kPrivilegedBackground);
        if (!mpu.is_on() && (control & Mpu::kEnable) != 0) {
          clock.request_stop();  // the code that is running may have no checks
        }
        mpu.set_control(control);
      });
  scs.add("MPU_RNR", 0xD98, "Selects a region")
      .on_read([&selected] { return selected; })
      .on_write([&, select](sdk::Access& access) {
        std::uint32_t number = selected;
        scs.merge(number, access, 0xFF);
        select(number);
      });

  // The aliases let one instruction write four regions.
  std::uint32_t offset = 0xD9C;
  for (const std::string alias : {"", "_A1", "_A2", "_A3"}) {
    scs.add("MPU_RBAR" + alias, offset, "A region's base; it may select the region too")
        .on_read([&] { return mpu.settings().regions[selected].rbar | selected; })
        .on_write([&, select](sdk::Access& access) {
          if ((access.value & kSelectsRegion) == 0 || select(access.value & kRegionField)) {
            Mpu::Region region = mpu.settings().regions[selected];
            scs.merge(region.rbar, access, ~(Mpu::kGranule - 1));
            mpu.set_region(selected, region);
          }
        });
    scs.add("MPU_RASR" + alias, offset + 4, "The selected region's size and permissions")
        .on_read([&] { return mpu.settings().regions[selected].rasr; })
        .on_write([&](sdk::Access& access) {
          Mpu::Region region = mpu.settings().regions[selected];
          scs.merge(region.rasr, access, kAttributes);
          if (const auto oddity = region.oddity()) {
            host.warn(fmt::format("MPU region {} {}", selected, *oddity).c_str());
          }
          mpu.set_region(selected, region);
        });
    offset += 8;
  }
}

}  // namespace srsim
