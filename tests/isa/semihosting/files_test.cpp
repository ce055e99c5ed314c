#include <gmock/gmock.h>
#include <sys/stat.h>

#include <cerrno>

#include "isa/semihosting/guest.hpp"
#include "srsim/isa/semihosting/file_watch.hpp"
#include "srsim/plugin/error.hpp"

namespace srsim::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

class GuestFiles : public SemihostedGuest {
 protected:
  enum Mode : std::uint32_t { kRead = 0, kUpdate = 2, kWrite = 4, kAppend = 8 };

  std::uint32_t remove(const std::string& name) { return call(0x0E, {text(name), size_of(name)}); }
  std::uint32_t rename(const std::string& from, const std::string& to) {
    return call(0x0F, {text(from), size_of(from), text(to), size_of(to)});
  }
  static std::uint32_t size_of(const std::string& name) {
    return static_cast<std::uint32_t>(name.size());
  }
};

TEST_F(GuestFiles, AreWrittenAppendedToSoughtAndRead) {
  write_file(root / "log", "overwritten");
  EXPECT_EQ(call(0x05, {open("log", kWrite), text("abc"), 3}), 0U);
  EXPECT_EQ(call(0x05, {open("log", kAppend), text("def"), 3}), 0U);
  const std::uint32_t file = open("log", kUpdate);
  const std::uint32_t buffer = text("....");
  EXPECT_EQ(call(0x0C, {file}), 6U);
  EXPECT_EQ(call(0x0A, {file, 4}), 0U);
  EXPECT_EQ(call(0x06, {file, buffer, 4}), 2U);
  EXPECT_EQ(bytes_at(buffer, 4), "ef..");
  EXPECT_EQ(call(0x02, {file}), 0U);
  EXPECT_EQ(call(0x02, {file}), kFailed);
  EXPECT_EQ(error_number(), EBADF);
}

TEST_F(GuestFiles, AreRenamedAndRemoved) {
  write_file(root / "old", "x");
  EXPECT_EQ(rename("old", "new"), 0U);
  EXPECT_EQ(read_file(root / "new"), "x");
  EXPECT_EQ(remove("new"), 0U);
  EXPECT_EQ(open("new", kRead), kFailed);
  EXPECT_EQ(error_number(), ENOENT);
  EXPECT_EQ(warnings, "");
}

TEST_F(GuestFiles, OneThatGetsAWatchedNameByRenamingCountsAsUsed) {
  const semihosting::FileWatch watch(fs::canonical(root) / "result");
  EXPECT_EQ(rename("draft", "result"), kFailed);
  EXPECT_FALSE(watch.was_used());
  write_file(root / "draft", "x");
  EXPECT_EQ(rename("draft", "result"), 0U);
  EXPECT_TRUE(watch.was_used());
}

TEST_F(GuestFiles, CannotLeaveTheRootByAnyRoute) {
  write_file(outside / "secret", "kept");
  write_file(root / "mine", "");
  fs::create_directory(root / "sub");
  fs::create_directory(outside / "root-sibling");
  fs::create_symlink("../secret", root / "link");
  fs::create_symlink("link", root / "chain");
  fs::create_symlink("../new", root / "dangling");
  fs::create_symlink(outside, root / "folder");
  const std::vector<std::string> paths = {
      "../secret",  "sub/../../secret",  outside / "secret", "folder/secret",
      "folder/new", "../root-sibling/x", "../missing/x",     ".."};
  std::vector<std::string> names = {"link", "chain", "dangling"};
  names.insert(names.end(), paths.begin(), paths.end());
  for (const std::string& name : names) {
    for (const Mode mode : {kRead, kWrite}) {
      EXPECT_EQ(open(name, mode), kFailed) << name;
      EXPECT_EQ(error_number(), EACCES) << name;
    }
  }
  for (const std::string& name : paths) {
    EXPECT_EQ(remove(name), kFailed) << name;
    EXPECT_EQ(rename(name, "taken"), kFailed) << name;
    EXPECT_EQ(rename("mine", name), kFailed) << name;
  }
  EXPECT_EQ(remove("link"), 0U);
  EXPECT_EQ(read_file(outside / "secret"), "kept");
  EXPECT_FALSE(fs::exists(outside / "new"));
  EXPECT_THAT(warnings, HasSubstr("refused '../secret': it is outside the root folder"));
}

TEST_F(GuestFiles, MayBeReachedByAnyRouteThatEndsInside) {
  fs::create_directory(root / "sub");
  write_file(root / "data", "x");
  fs::create_symlink("../data", root / "sub/link");
  for (const std::string& name :
       std::vector<std::string>{"./data", "sub/../data", "sub/link", root / "data"}) {
    EXPECT_NE(open(name, kRead), kFailed) << name;
  }
}

TEST_F(GuestFiles, APipeOrALoopOfLinksFailsAtOnce) {
  ASSERT_EQ(mkfifo((root / "pipe").c_str(), 0600), 0);
  fs::create_symlink("loop", root / "loop");
  EXPECT_EQ(open("pipe", kRead), kFailed);
  EXPECT_EQ(open("loop", kRead), kFailed);
  EXPECT_EQ(error_number(), ELOOP);
}

TEST_F(GuestFiles, AreLimitedInNumber) {
  for (int n = 0; n < 256; ++n) {
    ASSERT_NE(open(":tt", kRead), kFailed);
  }
  EXPECT_EQ(open(":tt", kRead), kFailed);
  EXPECT_EQ(error_number(), EMFILE);
}

TEST_F(GuestFiles, NeedARootThatExists) {
  settings.root = root / "missing";
  EXPECT_THROW(call(0x13), Error);
}

}  // namespace
}  // namespace srsim::test
