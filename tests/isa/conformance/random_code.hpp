#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace srsim::test {

// In a pattern, (a|b) is a choice and `?` is the place for a condition. <r> is a register, <l> a
// low one, <a> and <b> two that differ, and <s> one of the FPU's. <N> is a number below N, <op> a
// flexible second operand, and <shift> a shift. r7 points at 64 bytes that the code may use.

inline const std::vector<std::string_view> kThumbPatterns = {
    "(add|adc|sub|sbc|rsb|and|orr|eor|bic|orn)(|s)? <r>, <r>, <op>",
    "(add|adc|sub|sbc|and|orr|eor|bic|lsl|lsr|asr|ror)(|s)? <l>, <l>",
    "(add|sub)(|s)? <l>, (#<256>|<l>, #<8>|<l>, <l>)",
    "(addw|subw)? <r>, <r>, #<4096>",
    "(mov|mvn)(|s)? <r>, <op>",
    "(cmp|cmn|tst|teq)? <r>, <op>",
    "(movw|movt)? <r>, #<65536>",
    "(lsl|lsr|asr|ror)(|s)? <r>, <r>, (<r>|#1+<31>)",
    "(mul|sdiv|udiv)? <r>, <r>, <r>",
    "(mla|mls)? <r>, <r>, <r>, <r>",
    "(s|u)(mull|mlal)? <a>, <b>, <r>, <r>",
    "(clz|rbit|rev|rev16|revsh|sxtb|sxth|uxtb|uxth)? <r>, <r>",
    "(bfi|sbfx|ubfx)? <r>, <r>, #<17>, #1+<16>",
    "bfc? <r>, #<17>, #1+<16>",
    "(ssat|usat)? <r>, #1+<31>, <r>(|, lsl #<32>|, asr #1+<31>)",
    "(ldr|ldrb|ldrh|ldrsb|ldrsh|str|strb|strh)? <r>, [r7, #<61>]",
    "(ldr|str)? <l>, [sp, #4*<16>]",
    "(ldrd|strd)? <a>, <b>, [r7, #4*<15>]",
    "(ldm|stm)? r7, {r(0|1|2), r(3|4|5)(|, r8|, r9-r12, lr)}",
    "mrs? <r>, apsr",
    "msr? apsr_nzcvq, <r>",
};

/// Sums, whose flags the fast engine puts off, and what may read those or overwrite their operands.
inline const std::vector<std::string_view> kFlagPatterns = {
    "(adds|subs|rsbs)? <r>, <r>, (<r>|<op>|#0)",
    "(adds|subs)? r(0|1), (#<256>|r(0|1), #<8>|r(0|1), r(0|1))",
    "(cmp|cmn)? (<r>, (<r>|<op>)|r(0|1), (r(0|1)|#<3>))",
    "(mov|mvn|negs|movs|tst|rrx|adc|sbc)? r(0|1), r2",
    "(add|eor|lsl|lsls|udiv)? r(0|1), <r>, <r>",
    "ldr? r(0|1), [r7, #<61>]",
    "mrs? <r>, apsr",
    "vmrs? APSR_nzcv, fpscr",
};

inline const std::vector<std::string_view> kDspPatterns = {
    "(s|q|sh|u|uq|uh)(add16|sub16|asx|sax|add8|sub8)? <r>, <r>, <r>",
    "(qadd|qsub|qdadd|qdsub|sel|usad8)? <r>, <r>, <r>",
    "(smul(b|t|w)(b|t)|smu(a|s)d(|x)|smmul(|r))? <r>, <r>, <r>",
    "(smla(b|t|w)(b|t)|sml(a|s)d(|x)|smml(a|s)(|r)|usada8)? <r>, <r>, <r>, <r>",
    "(smlal(b|t)(b|t)|sml(a|s)ld(|x)|umaal)? <a>, <b>, <r>, <r>",
    "(s|u)xta(b|h|b16)? <r>, <r>, <r>, ror #8*<4>",
    "(s|u)xtb16? <r>, <r>, ror #8*<4>",
    "(ssat16|usat16)? <r>, #1+<15>, <r>",
    "(pkhbt? <r>, <r>, <r>, lsl #<32>|pkhtb? <r>, <r>, <r>, asr #1+<32>)",
    "msr? apsr_(g|nzcvqg), <r>",
    "cmp? <r>, <r>",
};

inline const std::vector<std::string_view> kFloatPatterns = {
    "v(add|sub|mul|nmul|div)?.f32 <s>, <s>, <s>",
    "v(mla|mls|nmla|nmls|fma|fms|fnma|fnms)?.f32 <s>, <s>, <s>",
    "v(abs|neg|sqrt|mov)?.f32 <s>, <s>",
    "vcmp(|e)?.f32 <s>, (<s>|#0)",
    "vmrs? (APSR_nzcv|<r>), fpscr",
    "vmsr? fpscr, <r>",
    "(vcvt(|r)?.(s|u)32.f32|vcvt?.f32.(s|u)32) <s>, <s>",
    "vcvt(b|t)?.(f16.f32|f32.f16) <s>, <s>",
    "vcvt?.(f32.(s|u)32|(s|u)32.f32) (s0, s0|s1, s1), #1+<32>",
    "vcvt?.(f32.(s|u)16|(s|u)16.f32) (s2, s2|s3, s3), #<17>",
    "vmov?.f32 <s>, #(1.0|-0.125|31.0|2.5)",
    "vmov? (<s>, <r>|<r>, <s>|d<16>, <r>, <r>|<a>, <b>, d<16>|s4, s5, <r>, <r>)",
    "v(ldr|str)? (<s>|d<16>), [r7, #4*<15>]",
    "v(ldm|stm)? r7, {(s1-s4|d0-d2|s28-s31)}",
};

/// `--gtest_random_seed=N` tries other programs.
inline unsigned chosen_seed() { return static_cast<unsigned>(GTEST_FLAG_GET(random_seed)); }

/// Seeded assembly text.
class RandomCode {
 public:
  explicit RandomCode(unsigned seed) : random_(seed) {}

  /// Half of them are values at which integer or floating-point arithmetic changes its ways.
  std::uint32_t word() {
    constexpr auto kEdges = std::to_array<std::uint32_t>(
        {0,          1,          32,         0xFFFFFFFF, 0x7FFFFFFF, 0x80000000, 0x80008000,
         0x7FFF7FFF, 0x80808080, 0x7F800000, 0xFF800000, 0x7FA00000, 0x7F7FFFFF, 0x00800000,
         0x007FFFFF, 0x3F800000, 0x3F000000, 0xBFC00000, 0x4F000000, 0x477FF000});
    return below(2) == 0 ? kEdges.at(below(kEdges.size())) : static_cast<std::uint32_t>(random_());
  }

  /// An instruction, an IT block, or an instruction that a branch may skip.
  std::string statement(const std::vector<std::string_view>& patterns, std::size_t longest = 4) {
    constexpr auto kConditions = std::to_array<const char*>(
        {"eq", "ne", "cs", "cc", "mi", "pl", "vs", "vc", "hi", "ls", "ge", "lt", "gt", "le"});
    const auto instruction = [&](const char* condition) {
      condition_ = condition;
      std::shuffle(registers_.begin(), registers_.end(), random_);
      return expand(patterns.at(below(patterns.size()))) + '\n';
    };
    const std::size_t condition = below(kConditions.size());
    const std::size_t kind = below(8);
    if (kind == 0) {
      const std::string branch = expand(std::string("(cbz <l>,|b") + kConditions[condition] + ")");
      return branch + " 1f\n" + instruction("") + "1:\n";
    }
    if (kind > 1) {
      return instruction("");
    }
    std::string head = "i";
    std::string body;
    for (std::size_t n = 0, count = 1 + below(longest); n < count; ++n) {
      const std::size_t inverted = n == 0 ? 0 : below(2);
      head += inverted == 0 ? 't' : 'e';
      body += instruction(kConditions.at(condition ^ inverted));
    }
    return head + ' ' + kConditions[condition] + '\n' + body;
  }

  /// From now on <name> stands for this pattern.
  void define(const std::string& name, std::string pattern) { defined_[name] = std::move(pattern); }

  /// Makes each name a register, and no two the same.
  void define_registers(std::initializer_list<const char*> names) {
    std::shuffle(registers_.begin(), registers_.end(), random_);
    std::size_t next = 0;
    for (const char* name : names) {
      define(name, "r" + std::to_string(registers_.at(next++)));
    }
  }

  std::size_t below(std::size_t end) { return random_() % end; }

  std::string expand(std::string_view pattern) {
    std::string text;
    for (std::size_t at = 0; at < pattern.size(); ++at) {
      if (pattern[at] == '(') {
        text += expand(choose(pattern, at));
      } else if (pattern[at] == '<') {
        const std::size_t start = at + 1;
        at = pattern.find('>', at);
        text += operand(std::string(pattern.substr(start, at - start)));
      } else {
        text += pattern[at] == '?' ? condition_ : std::string(1, pattern[at]);
      }
    }
    return text;
  }

 private:
  /// One alternative of the group that opens at `at`, which moves to the group's end.
  std::string_view choose(std::string_view pattern, std::size_t& at) {
    std::vector<std::string_view> choices;
    std::size_t start = at + 1;
    for (int depth = 1; depth > 0;) {
      const char mark = pattern.at(++at);
      depth += mark == '(' ? 1 : mark == ')' ? -1 : 0;
      if (depth == 0 || (depth == 1 && mark == '|')) {
        choices.push_back(pattern.substr(start, at - start));
        start = at + 1;
      }
    }
    return choices.at(below(choices.size()));
  }

  std::string operand(const std::string& name) {
    if (const auto defined = defined_.find(name); defined != defined_.end()) {
      return expand(defined->second);
    }
    if (name == "r" || name == "a" || name == "b") {
      return "r" + std::to_string(registers_.at(name == "r"   ? below(registers_.size())
                                                : name == "a" ? 0
                                                              : 1));
    }
    return name == "l"   ? expand("r<7>")
           : name == "s" ? expand("s(<6>|<32>)")
           : name == "op"
               ? expand("(#<256>*(1|0x100|0x10001|0x1010101|0x1000000)|<r>|<r>, <shift>)")
           : name == "shift" ? expand("((lsl|ror) #1+<31>|(lsr|asr) #1+<32>|rrx)")
                             : std::to_string(below(std::stoul(name)));
  }

  std::mt19937 random_;
  std::array<unsigned, 13> registers_ = {0, 1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12, 14};
  std::string condition_;
  std::map<std::string, std::string> defined_;
};

}  // namespace srsim::test
