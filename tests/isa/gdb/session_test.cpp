#include "srsim/isa/gdb/session.hpp"

#include <gtest/gtest.h>

#include <random>

#include "isa/gdb/fake_target.hpp"

namespace srsim::gdb {
namespace {

using Packets = std::vector<std::string>;

Packets packets_in(std::string_view bytes) {
  Packets packets;
  PacketReader reader;
  for (const char byte : bytes) {
    if (const auto message = reader.feed(byte);
        message && message->kind == Message::Kind::kPacket) {
      packets.push_back(message->payload);
    }
  }
  return packets;
}

class GdbSession : public testing::Test {
 protected:
  std::string exchange_bytes(std::string script) {
    test::ScriptedLink link;
    link.script = std::move(script);
    end = run_session(target, link);
    return link.sent;
  }
  Packets ask(const Packets& requests) {
    std::string script;
    for (const std::string& request : requests) {
      script += frame_packet(request);
    }
    return packets_in(exchange_bytes(script));
  }

  test::FakeTarget target;
  SessionEnd end{};
};

TEST(GdbPacket, AnyBytesSurviveFraming) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    std::string payload(random() % 300, '\0');
    for (char& byte : payload) {
      byte = static_cast<char>(random());
    }
    ASSERT_EQ(packets_in(frame_packet(payload)), Packets{payload});
  }
}

TEST_F(GdbSession, AsksAgainForADamagedPacketAndResendsItsOwn) {
  EXPECT_EQ(exchange_bytes("$qC#00$qC#b4-"), "-+$QC1#c5$QC1#c5");
}

TEST_F(GdbSession, RecoversFromNoiseAndFromAPacketCutShort) {
  EXPECT_EQ(exchange_bytes("noise\x03$m10$qC#b4"), "+$QC1#c5");
}

TEST_F(GdbSession, StopsAcknowledgingWhenAsked) {
  EXPECT_EQ(exchange_bytes("$QStartNoAckMode#b0$qC#b4"), "+$OK#9a$QC1#c5");
}

TEST_F(GdbSession, RefusesAnOverlongPacketAndGoesOn) {
  EXPECT_EQ(ask({std::string(10 * kMaxPacketBytes, 'g'), "qC"}), (Packets{"E01", "QC1"}));
}

TEST_F(GdbSession, RefusesMalformedArgumentsAndChangesNothing) {
  for (const char* request :
       {"m", "m1000", "m100000000,4", "m-1,4", "M1000,2:ab", "M1000,1:zz", "M1000,1:abc",
        "X1000,ffffffff:a", "p99", "P0=12", "P0", "G00", "Z0", "Z2,1000,0", "Z2,ffffffff,2",
        "qRcmd,x", "vCont;x", "qXfer:features:read:other.xml:0,10"}) {
    EXPECT_EQ(ask({request}), Packets{"E01"}) << request;
  }
  EXPECT_EQ(target.memory, test::FakeTarget().memory);
  EXPECT_EQ(target.registers, test::FakeTarget().registers);
}

TEST_F(GdbSession, AnswersWhatItDoesNotKnowWithAnEmptyPacket) {
  EXPECT_EQ(ask({"", "vMustReplyEmpty", "Z5,0,0"}), (Packets{"", "", ""}));
}

TEST_F(GdbSession, ReadsNoFurtherThanMemoryGoes) {
  EXPECT_EQ(ask({"X10fe,2:}#", "m10fe,ffffffff", "m1100,1", "M10ff,2:0000"}),
            (Packets{"OK", "7d23", "E0e", "E0e"}));
}

TEST_F(GdbSession, ADoubleIsTwoSinglesLowFirst) {
  EXPECT_EQ(ask({"P18=0100000002000000"}), Packets{"OK"});  // d1
  EXPECT_EQ(target.read_register(Register::kS0 + 2), 1U);
  EXPECT_EQ(target.read_register(Register::kS0 + 3), 2U);
}

TEST_F(GdbSession, WritingAllRegistersDoesNotLetMspUndoSp) {
  std::string all = ask({"g"}).at(0);
  all.replace(13 * 8, 8, "00100020");
  EXPECT_EQ(ask({"G" + all}), Packets{"OK"});
  EXPECT_EQ(target.read_register(Register::kSp), 0x20001000U);
}

TEST_F(GdbSession, ControlCPausesARunningProgram) {
  EXPECT_EQ(exchange_bytes("$c#63++++++++++++++++\x03").substr(0, 5), "+$T02");
}

TEST_F(GdbSession, AFaultStopsOnceAndThenEndsTheProgram) {
  DebugStop fault{DebugStop::Kind::kFault};
  fault.code = 126;
  target.stops = {fault};
  const Packets answers = ask({"c", "C0b"});
  EXPECT_EQ(answers.at(answers.size() - 2), "T0bthread:1;");
  EXPECT_EQ(answers.back(), "W7e");
  EXPECT_EQ(end, SessionEnd::kProgramEnded);
}

TEST_F(GdbSession, InExtendedModeOutlastsTheProgram) {
  target.stops = {{DebugStop::Kind::kEnded}};
  EXPECT_EQ(ask({"!", "c", "qfThreadInfo", "vRun;"}), (Packets{"OK", "W00", "l", "E01"}));
}

TEST_F(GdbSession, LeavesNoPointBehindWhenTheDebuggerVanishes) {
  EXPECT_EQ(ask({"Z0,1000,2", "Z1,1000,2", "Z3,1010,4"}), (Packets{"OK", "OK", "OK"}));
  EXPECT_EQ(end, SessionEnd::kHungUp);
  EXPECT_TRUE(target.breakpoints.empty() && target.watchpoints.empty());
}

TEST_F(GdbSession, CountsCyclesPast32Bits) {
  EXPECT_EQ(ask({"qRcmd," + text_to_hex(" Cycles")}),
            (Packets{"O" + text_to_hex("cycles: 5000000000\n"), "OK"}));
}

TEST_F(GdbSession, ObeysEachMonitorCommandThatItsHelpLists) {
  const std::string help = ask({"qRcmd," + text_to_hex("help")}).front();
  for (const std::string command : {"reset", "reset halt", "reset init", "halt", "cycles"}) {
    EXPECT_NE(help.find(text_to_hex("monitor " + command + " ")), std::string::npos) << command;
    EXPECT_EQ(ask({"qRcmd," + text_to_hex(command)}).back(), "OK") << command;
  }
  EXPECT_EQ(ask({"qRcmd," + text_to_hex(" Reset \t halt ")}), Packets{"OK"});
  EXPECT_EQ(ask({"qRcmd," + text_to_hex("reset twice")}).back(), "E01");
  EXPECT_EQ(target.resets, 4);
}

TEST_F(GdbSession, KeepsTheResultOfAProgramThatHasExited) {
  target.stops = {{DebugStop::Kind::kEnded}};
  EXPECT_EQ(ask({"!", "c", "qRcmd," + text_to_hex("reset")}).back(), "E01");
  EXPECT_EQ(target.resets, 0);
}

}  // namespace
}  // namespace srsim::gdb
