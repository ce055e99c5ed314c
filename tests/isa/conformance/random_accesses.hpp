#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <vector>

#include "isa/conformance/random_boards.hpp"
#include "isa/conformance/random_code.hpp"

namespace srsim::test {

// Beside the operands of random_code.hpp: <p> is the pointer, <x> an index or a spare register, and
// <u>, <v> and <w> hold data, as do <d> and its halves <f> and <g>. <o> is a small offset. No
// access moves the pointer by more than 32 bytes.

inline const std::vector<std::string_view> kSingleAccesses = {
    "<single>? (<u>|<v>), [<p>, #<o>]",
    "<single>? (<u>|<v>), [<p>, #(|-)<o>](|!)",
    "<single>? (<u>|<v>), [<p>], #(|-)<o>",
};

inline const std::vector<std::string_view> kAnyAccesses = {
    "<single>? (<u>|<v>), [<p>, #<o>]",
    "<single>? (<u>|<v>), ([<p>, #(|-)<o>](|!)|[<p>], #(|-)<o>)",
    "(ldrd|strd)? <u>, <v>, ([<p>, #(|-)4*<8>](|!)|[<p>], #(|-)4*<8>)",
    "(ldm|stm)(|db)? <p>(|!), {<u>, <v>(|, <w>|, <w>, <x>)}",
    "v(ldr|str)? (<f>|<g>|<d>), [<p>, #(|-)4*<8>]",
    "v(ldm|stm)(ia? <p>(|!)|db? <p>!), {(<f>|<f>-<g>|<d>|s1-s7|d13-d15)}",
};

inline const std::vector<std::string_view> kLoadsOfTheBase = {
    "ldr(|b|h|sb|sh)? <p>, [<p>, #<o>]",
    "ldrd? <p>, <u>, [<p>, #(|-)4*<8>]",
    "ldrd? <u>, <p>, [<p>, #(|-)4*<8>]",
    "ldm(|db)? <p>, {<p>, <u>(|, <v>, <w>)}",
};

inline const std::vector<std::string_view> kStackAccesses = {
    "(push|pop)? {<u>(|, <v>|, <v>, <w>)}",
    "v(push|pop)? {(<f>|<d>|s2-s4)}",
    "(ldr|str)? <u>, [sp, #4*<8>]",
    "(ldrd|strd)? <u>, <v>, ([sp, #-8]!|[sp], #8)",
};

/// Loops whose pointers change target from round to round. A handler notes each fault and skips
/// its instruction. The program prints its state after each loop, and at last the memory that it
/// could reach. firmware/random_accesses.s has the macros and the names in capitals.
class RandomAccesses {
 public:
  RandomAccesses(RandomCode& random, const RandomBoard& board) : random_(random), board_(board) {
    random_.define("single", "(ldr|ldr|ldrb|ldrh|ldrsb|ldrsh|str|str|strb|strh)");
    for (std::size_t i = 0; i < kLoops; ++i) {
      loops_.push_back(loop(i));
    }
  }

  const std::vector<std::string>& loops() const { return loops_; }

  /// What follows firmware/random_accesses.s.
  std::string text() const {
    std::string text = board_.setup + "\ncall loop0\n";
    for (const std::string& loop : loops_) {
      text += loop;
    }
    text += fmt::format(".text\n.balign 2\nfunction loop{}\n", kLoops);
    if (board_.is_qemus) {
      text += "vpush {s0-s31}; vpush {s0-s31}\n";  // over the last fault's frame
      const auto print = [&](const auto& places, std::uint32_t below, std::uint32_t above) {
        for (const auto& place : places) {
          text += fmt::format("print {}-{}, {}\n", place, below, below + above);
        }
      };
      print(board_.inside, RandomBoard::kReach, RandomBoard::kReach);
      print(islands_, RandomBoard::kReach, RandomBoard::kReach);
      print(board_.starts, 0, RandomBoard::kReach);
      print(board_.ends, RandomBoard::kReach, 0);
    }
    return text + "movs r0, #0\n";
  }

 private:
  static constexpr std::size_t kLoops = 24;

  /// Where a pointer may go.
  enum class Range { kInside, kAligned, kAnywhere };

  bool one_in(std::size_t count) { return random_.below(count) == 0; }
  std::string line(const std::string& pattern) { return random_.expand(pattern) + '\n'; }
  std::string any_of(const std::vector<std::uint32_t>& places) {
    return fmt::format("{:#x}", places.at(random_.below(places.size())));
  }
  std::string new_label() { return fmt::format(".Lrandom{}", labels_++); }

  /// It lies in code or in SRAM, and runs the next one at either of that one's addresses.
  std::string loop(std::size_t number) {
    in_sram_ = one_in(3);
    round_bits_ = 2 + random_.below(10);
    std::string text = in_sram_ ? ".data\n" : ".text\n";
    if (one_in(6)) {  // data that shares its pages with code
      islands_.push_back(new_label());
      text += fmt::format(".balign 4\n.space {0}\n{1}: .space {0}\n", RandomBoard::kReach,
                          islands_.back());
    }
    const std::string again = new_label();
    text += fmt::format(".balign 2\nfunction loop{}\nmovw r0, #{}; str r0, [r7, #COUNT]\n{}:\n",
                        number, (2U << round_bits_) - 1, again);
    for (std::size_t left = 1 + random_.below(10); left > 0; --left) {
      text += passage();
    }
    text += "ldr r0, [r7, #COUNT]; subs r0, #1; str r0, [r7, #COUNT]; bne " + again + '\n';
    return text + line(fmt::format("call report\nset r0, loop{}\n(|||add r0, #MIRROR\n)bx r0",
                                   number + 1));
  }

  std::string passage() {
    random_.define_registers({"p", "x", "u", "v", "w"});
    const std::size_t pair = random_.below(16);
    random_.define("d", fmt::format("d{}", pair));
    random_.define("f", fmt::format("s{}", 2 * pair));
    random_.define("g", fmt::format("s{}", 2 * pair + 1));
    random_.define("o", "4*<8>");
    meets_device_ = false;
    constexpr auto kKinds = std::to_array(
        {&RandomAccesses::aligned, &RandomAccesses::aligned, &RandomAccesses::aligned,
         &RandomAccesses::aligned, &RandomAccesses::unaligned, &RandomAccesses::unaligned,
         &RandomAccesses::indexed, &RandomAccesses::far_offset, &RandomAccesses::over_an_end,
         &RandomAccesses::over_an_end, &RandomAccesses::on_the_stack, &RandomAccesses::exclusive,
         &RandomAccesses::table_branch, &RandomAccesses::in_a_call, &RandomAccesses::literal,
         &RandomAccesses::over_code, &RandomAccesses::arithmetic});
    std::string text = line("(|ldr <u>, [r7, #SUM]; eor <v>, <u>(|; vmov <d>, <v>, <u>))");
    text += (this->*kKinds.at(random_.below(kKinds.size())))();
    const auto has = [&](std::string_view part) { return text.find(part) != std::string::npos; };
    if (meets_device_ && board_.is_qemus && (has("\nv") || has("ldrd") || has("strd"))) {
      return passage();
    }
    if (has("\nv")) {
      text += line("fold <x>, <w>; vmov <x>, <w>, <d>; eor <w>, <w>, <x>, ror #9");
    }
    return text + line("eor <w>, <x>; fold <x>, <p>, <u>, <v>, <w>");
  }

  std::string place(Range range) {
    const bool beside_code = board_.is_qemus || range != Range::kInside;  // it may be read-only
    if (beside_code && !islands_.empty() && one_in(12)) {
      return random_.expand(islands_.at(random_.below(islands_.size())) + "(|+MIRROR)");
    }
    if (range != Range::kInside && one_in(10)) {
      // On QEMU an end needs the care of over_an_end().
      return any_of(one_in(3)                      ? board_.others
                    : board_.is_qemus || one_in(2) ? board_.starts
                                                   : board_.ends);
    }
    const bool may_be_device =
        range == Range::kAligned || (range == Range::kAnywhere && !board_.is_qemus);
    if (may_be_device && one_in(6)) {
      meets_device_ = true;
      return any_of(board_.devices);
    }
    return any_of(board_.inside);
  }

  /// Points <p> at the entry that <p> numbers.
  std::string look_up(const std::vector<std::string>& entries) {
    const std::string table = new_label();
    std::string text = ".pushsection .rodata; .balign 4; " + table + ':';
    for (const std::string& entry : entries) {
      text += " .word " + entry + ';';
    }
    return text + " .popsection\n" + line("set <x>, " + table + "; ldr <p>, [<x>, <p>, lsl #2]");
  }

  /// Points <p> near one of up to eight places, which change quickly or slowly. It may also walk
  /// up or down across the place, a step in each round. Given the end of a memory, it walks across
  /// that.
  std::string pointer(Range range, const std::string& end = "") {
    const std::size_t bits = random_.below(4);
    const bool walks = !end.empty() || one_in(2);
    const bool whole_words = range != Range::kAnywhere;
    std::vector<std::string> entries;
    while (entries.size() < std::size_t{1} << bits) {
      std::string entry = entries.empty() && !end.empty() ? end : place(range);
      entry += random_.expand(whole_words ? "-16+4*<8>" : "-8+<16>");
      entries.push_back(entry + (!walks ? "" : whole_words ? "-32" : "-8"));
    }
    std::string text;
    if (bits == 0 && entries[0].starts_with("0x")) {
      text = line("set <p>, " + entries[0]);
    } else {
      text = line(fmt::format("ldr <p>, [r7, #COUNT]; lsr <p>, #<{}>; and <p>, #{}", round_bits_,
                              entries.size() - 1));
      text += look_up(entries);
    }
    if (walks) {
      text +=
          line(fmt::format("ldr <x>, [r7, #COUNT]; (|mvn <x>, <x>;) and <x>, #15; "
                           "add <p>, <p>, <x>, lsl #{}",
                           whole_words ? 2 : 0));
    }
    return text;
  }

  /// Points <p> at one of the targets in some eight rounds, and at the state in the rest, since
  /// each write over code costs a translation.
  std::string seldom_pointer(const std::vector<std::string>& targets) {
    std::vector<std::string> entries;
    for (std::size_t zeros = 0; zeros <= round_bits_; ++zeros) {
      entries.push_back(zeros + 2 < round_bits_ ? "STATE"
                                                : targets.at(random_.below(targets.size())));
    }
    const std::string text = line("ldr <p>, [r7, #COUNT]; rbit <p>, <p>; clz <p>, <p>");
    return text + look_up(entries);
  }

  std::string statements(const std::vector<std::string_view>& patterns, std::size_t most) {
    std::string text;
    for (std::size_t left = 1 + random_.below(most); left > 0; --left) {
      text += random_.statement(patterns);
    }
    return text;
  }

  // The kinds of passage. Each appends its parts one by one, so that a seed gives the same program
  // whatever the compiler's order of evaluation.

  std::string arithmetic() { return statements(kThumbPatterns, 6); }

  std::string aligned() {
    std::string text = pointer(Range::kAligned);
    text += statements(kAnyAccesses, 3);
    return one_in(4) ? text + random_.statement(kLoadsOfTheBase, 1) : text;
  }

  std::string unaligned() {
    random_.define("o", "<16>");
    const std::string text = pointer(Range::kAnywhere);
    return text + statements(one_in(6) ? kAnyAccesses : kSingleAccesses, 3);
  }

  /// The index is any word, so the sum often wraps around 2^32.
  std::string indexed() {
    random_.define("by", random_.expand("(||, lsl #<4>)"));
    std::string text = pointer(one_in(3) ? Range::kAnywhere : Range::kAligned);
    text += line("ldr <x>, [r7, #SUM]; sub <p>, <p>, <x><by>");
    text += random_.statement({"<single>? (<u>|<v>), [<p>, <x><by>]"});
    return text + line("(||ldr(|b|sh) (<p>|<x>), [<p>, <x><by>])");
  }

  /// The base may then lie in another memory than the access, or in none.
  std::string far_offset() {
    const bool single = one_in(2);
    random_.define("far", random_.expand(single ? "4*<1024>" : "(|-)4*<256>"));
    std::string text = pointer(Range::kAligned);
    text += line("set <x>, <far>; sub <p>, <x>");
    return text + random_.statement({single ? "<single>? <u>, [<p>, #<far>]"
                                            : "((ldrd|strd)? <u>, <v>|v(ldr|str)? (<f>|<d>)), "
                                              "[<p>, #<far>]"});
  }

  std::string over_an_end() {
    const std::string end = any_of(board_.ends);
    const bool whole_words = !one_in(3);
    std::string text = pointer(whole_words ? Range::kAligned : Range::kAnywhere, end);
    if (whole_words && one_in(3)) {
      // QEMU 7.2 loses the base of an LDRD whose second word faults, which the architecture keeps.
      text += random_.statement(kLoadsOfTheBase, 1);
      text += line("ldr <x>, [r7, #UNPRINTED]; add <x>, <p>, <x>, ror #5");
      text += line("str <x>, [r7, #UNPRINTED]; mov <p>, #0");
    } else {
      text += random_.statement(whole_words ? kAnyAccesses : kSingleAccesses, 1);
    }
    if (board_.is_qemus) {  // replaces what a fault may have left UNKNOWN
      text += line("fold <x>, <p>; ldm r7, {<u>, <v>, <w>}; vldm r7, {s0-s31}; set <x>, " + end +
                   "; vstmdb <x>!, {s0-s7}");
    }
    return text;
  }

  /// An exception needs room below SP.
  std::string on_the_stack() {
    std::string text = pointer(Range::kInside);
    text += line("mov sp, <p>");
    text += statements(kStackAccesses, 3);
    return text + line("mov <p>, sp; mov sp, r7");
  }

  std::string exclusive() {
    random_.define("size", random_.expand("(||b|h)"));
    const std::string text = pointer(board_.is_qemus ? Range::kInside
                                     : one_in(4)     ? Range::kAnywhere
                                                     : Range::kAligned);
    return text + line(
                      "ldrex<size> <u>, [<p>]; add <v>, <u>; (|||clrex|svc 0|ldr <w>, [<p>]); "
                      "strex<size> <w>, <v>, [<p>](|; strex<size> <u>, <v>, [<p>])");
  }

  /// The table follows the instruction, or is reached through a pointer.
  std::string table_branch() {
    const bool bytes = one_in(2);
    const bool follows = one_in(2);
    const std::string table = new_label();
    const std::string entries = table + (bytes ? ": .byte " : ": .hword ");
    std::string text;
    if (!follows) {
      text = ".pushsection .rodata; " + entries + "2, 0, 3, 1; .popsection\n";
      text += seldom_pointer({table + "+MIRROR", "0x70000000"});
      text += line("cmp <p>, r7; bne 1f; set <p>, " + table + "; 1:");
    }
    text += line("ldr <x>, [r7, #SUM]; and <x>, #3");
    text += line(fmt::format("tb{} [{}, <x>{}]", bytes ? 'b' : 'h', follows ? "pc" : "<p>",
                             bytes ? "" : ", lsl #1"));
    if (follows) {
      text += entries + (bytes ? "4, 2, 5, 3\n" : "6, 4, 7, 5\n");
    }
    return text + line("adds r0, #1; adds r0, #2; adds r0, #4; fold r1, r0");
  }

  std::string in_a_call() {
    const std::string text = "bl 2f; b 3f; 2: push {r7, lr}\n" + aligned();
    return text + line("(pop {r7, pc}|pop.w {r7, pc}|add sp, #4; ldr pc, [sp], #4); 3:");
  }

  std::string literal() {
    const std::string pool = new_label();
    random_.define("pool", pool);
    std::string data = "b 2f; .balign 4; " + pool + ':';
    for (int i = 0; i < 3; ++i) {
      data += fmt::format(" .word {:#x};", random_.word());
    }
    data += " 2:\n";
    std::string text = seldom_pointer({pool, pool + "+MIRROR"});
    text += line("(|str <v>, [<p>, #4*<3>])");
    text += statements({"ldr(||b|h|sb|sh)?.w (<u>|<v>), <pool>+<8>", "ldr? <u>, <pool>",
                        "(ldrd? <u>, <v>|vldr? (<f>|<d>)), <pool>+4*<2>"},
                       2);
    return one_in(2) ? data + text : text + data;
  }

  /// Writes whole instructions or their constants, just ahead or behind.
  std::string over_code() {
    const std::string site = new_label();
    const bool whole = !one_in(3);
    std::vector<std::string> targets{site, site + "+MIRROR"};
    if (!whole && in_sram_) {
      targets.push_back(fmt::format("0x22000000+32*({}-sram)+4*{}", site, random_.below(7)));
    }
    std::string text = seldom_pointer(targets);
    text += line("ldr <u>, [r7, #SUM]");
    if (whole) {
      text += line("and <u>, #28; set <x>, patches; add <x>, <u>");
      text += line("ldrd <u>, <v>, [<x>]; vldr <d>, [<x>]");
      text += random_.statement({"str? <u>, [<p>, #(0|4)]", "strd? <u>, <v>, [<p>]",
                                 "stm? <p>, {<u>, <v>}", "vstr? (<f>|<d>), [<p>]"},
                                1);
    } else {
      text += line("uxtb <u>, <u>; orr <u>, #0x3000");
      text += random_.statement({"str(b|h)? <u>, [<p>, #(0|4)]"}, 1);
    }
    text += line(board_.is_qemus ? "dsb; isb" : "(|||nop|dsb; isb)");
    const std::string code =
        fmt::format(".balignw 4, 0xBF00\n{}: .rept 4; adds r0, #3; .endr\nfold r1, r0\n", site);
    return one_in(2) ? code + text : text + code;
  }

  RandomCode& random_;
  const RandomBoard& board_;
  std::vector<std::string> loops_;
  std::vector<std::string> islands_;
  unsigned labels_ = 0;
  // Of the loop and the passage that are being written.
  bool in_sram_ = false;
  std::size_t round_bits_ = 0;
  bool meets_device_ = false;
};

}  // namespace srsim::test
