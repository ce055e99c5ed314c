// CMSIS-SVD 1.3. Its schema fixes the order of the elements.

#include <fmt/core.h>

#include "srsim/cli/map/exports.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/isa/version.hpp"
#include "srsim/memmap/quantities.hpp"

namespace srsim::cli {
namespace {

class XmlText {
 public:
  void open(std::string tag, std::string_view attributes = "") {
    line(fmt::format("<{}{}>", tag, attributes));
    open_.push_back(std::move(tag));
  }
  void close() {
    const std::string tag = std::move(open_.back());
    open_.pop_back();
    line("</" + tag + ">");
  }
  /// Left out if it is empty, as the schema allows no empty element.
  void leaf(std::string_view tag, std::string_view content) {
    if (!content.empty()) {
      line(fmt::format("<{0}>{1}</{0}>", tag, escape_html(printable(content))));
    }
  }
  const std::string& text() const { return text_; }

 private:
  void line(const std::string& content) {
    text_ += std::string(2 * open_.size(), ' ') + content + "\n";
  }

  std::string text_ = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n";
  std::vector<std::string> open_;
};

void write_svd_cpu(XmlText& xml, const CpuSpec& cpu) {
  const bool is_m3 = cpu.model == CpuModel::kCortexM3;
  xml.open("cpu");
  xml.leaf("name", is_m3 ? "CM3" : "CM4");
  xml.leaf("revision", is_m3 ? "r2p1" : "r0p1");
  xml.leaf("endian", "little");
  xml.leaf("mpuPresent", "true");
  xml.leaf("fpuPresent", is_m3 ? "false" : "true");
  xml.leaf("nvicPrioBits", std::to_string(cpu.priority_bits));
  xml.leaf("vendorSystickConfig", "false");
  xml.close();
}

void write_svd_fields(XmlText& xml, const std::vector<FieldInfo>& fields) {
  xml.open("fields");
  for (const FieldInfo& field : fields) {
    xml.open("field");
    xml.leaf("name", c_identifier(field.name));
    xml.leaf("description", field.description);
    xml.leaf("bitOffset", std::to_string(field.low_bit));
    xml.leaf("bitWidth", std::to_string(field.width));
    xml.close();
  }
  xml.close();
}

void write_svd_register(XmlText& xml, const RegisterInfo& info) {
  xml.open("register");
  xml.leaf("name", c_identifier(info.name));
  xml.leaf("description", info.description);
  xml.leaf("addressOffset", fmt::format("0x{:03X}", info.offset));
  xml.leaf("size", "32");
  xml.leaf("access", !info.writable ? "read-only" : info.readable ? "read-write" : "write-only");
  xml.leaf("resetValue", maps::address_text(info.reset));
  xml.leaf("readAction", info.read_has_effect ? "modifyExternal" : "");
  if (!info.fields.empty()) {
    write_svd_fields(xml, info.fields);
  }
  xml.close();
}

void write_svd_peripheral(XmlText& xml, const DeviceSpec& device) {
  const DeviceType& type = device.device_type();
  xml.open("peripheral");
  xml.leaf("name", c_identifier(device.name));
  xml.leaf("description", type.description());
  xml.leaf("baseAddress", maps::address_text(device.base));
  xml.open("addressBlock");
  xml.leaf("offset", "0");
  xml.leaf("size", fmt::format("0x{:X}", device.size));
  xml.leaf("usage", "registers");
  xml.close();
  for (std::size_t line = 0; device.irq && line < type.interrupts().size(); ++line) {
    xml.open("interrupt");
    xml.leaf("name", c_identifier(device.name + "_" + type.interrupts()[line]));
    xml.leaf("value", std::to_string(*device.irq + line));
    xml.close();
  }
  if (const std::vector<RegisterInfo> registers = type.registers(device.settings);
      !registers.empty()) {
    xml.open("registers");
    for (const RegisterInfo& info : registers) {
      write_svd_register(xml, info);
    }
    xml.close();
  }
  xml.close();
}

}  // namespace

std::string map_svd(const Map& map) {
  if (map.devices.empty()) {
    throw Error(map.name, "the map has no device, and an SVD file must have one");
  }
  const std::string name = c_identifier(std::filesystem::path(map.name).stem().string());
  XmlText xml;
  xml.open("device", R"( schemaVersion="1.3" xmlns:xs="http://www.w3.org/2001/XMLSchema-instance")"
                     R"( xs:noNamespaceSchemaLocation="CMSIS-SVD.xsd")");
  xml.leaf("name", name);
  xml.leaf("version", version());
  xml.leaf("description", map.description.empty() ? name : map.description);
  write_svd_cpu(xml, map.cpu);
  xml.leaf("addressUnitBits", "8");
  xml.leaf("width", "32");
  xml.leaf("size", "32");
  xml.leaf("resetValue", "0x00000000");
  xml.leaf("resetMask", "0xFFFFFFFF");
  xml.open("peripherals");
  for (const DeviceSpec& device : map.devices) {
    write_svd_peripheral(xml, device);
  }
  xml.close();
  xml.close();
  return xml.text();
}

}  // namespace srsim::cli
