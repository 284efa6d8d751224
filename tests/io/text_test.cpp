// Files as people save them, in every format.
#include <clocale>
#include <locale>

#include "io/gzip.hpp"
#include "io/json_output.hpp"
#include "io/reading.hpp"
#include "io/recognition.hpp"

namespace saddle::testing {
namespace {

/// Latin-1 text in units of 2 or 4 bytes.
std::string widened(std::string_view text, int width, bool big_endian) {
  std::string bytes;
  for (const char c : text) {
    const std::string zeros(width - 1, '\0');
    bytes += big_endian ? zeros + c : c + zeros;
  }
  return bytes;
}

TEST_CASE("numbers are read in all their spellings, and nothing else is a number") {
  using internal::parse_number;
  CHECK(parse_number("1D+03") == 1000);
  CHECK(parse_number("-2.5d-1") == -0.25);
  CHECK(parse_number("+1.") == 1);
  CHECK(parse_number(".5") == 0.5);
  CHECK(parse_number("\u22123") == -3);
  CHECK(parse_number("0.1") == 0.1);
  CHECK(parse_number("Inf") == infinity);
  CHECK(parse_number("+INFINITY") == infinity);
  CHECK(parse_number("-1e999") == -infinity);
  CHECK(parse_number("1e-999") == 0);
  CHECK(parse_number("4.9e-324") > 0);
  for (const char* word :
       {"", "+", "+-1", "--1", "nan", "+NaN", "1,5", "1e", "0x10", "1.2.3", "1 2"}) {
    CHECK_MESSAGE(!parse_number(word), word);
  }
  CHECK(internal::parse_integer("+3.0") == 3);
  CHECK(!internal::parse_integer("3.5"));
  CHECK(!internal::parse_integer("1e30"));
}

TEST_CASE("every way of saving a file gives the same problem") {
  for (const char* path : sample_files) {
    const std::string clean = contents(path);
    const ProblemFile expected = read_problem(path);
    CHECK(expected.warnings.empty());
    const std::string crlf = replaced(clean, "\n", "\r\n");
    const std::vector<std::string> forms{
        crlf,
        replaced(clean, "\n", "\r"),
        "\xEF\xBB\xBF" + crlf,
        "\xFF\xFE" + widened(crlf, 2, false),
        "\xFE\xFF" + widened(clean, 2, true),
        widened(clean, 2, false),
        std::string("\xFF\xFE\0\0", 4) + widened(clean, 4, false),
        replaced(clean, " ", "\t"),
        replaced(clean, " ", "\u00A0"),
        "\n\n" + replaced(clean, "\n", " \t\n\n"),
        replaced(clean, "\n", "\n  "),
        clean.substr(0, clean.size() - 1),
        clean + "\x1A",
        internal::to_upper(clean),
        internal::gzipped(crlf),
        internal::gzipped(clean.substr(0, 99)) + internal::gzipped(clean.substr(99))};
    for (std::size_t k = 0; k < forms.size(); ++k) {
      INFO(std::string(path), ", form ", k);
      CHECK(same_numbers(parsed(forms[k]), expected));
    }

    std::string lower = clean;
    for (char& c : lower) c = static_cast<char>(std::tolower(c));
    CHECK(same_numbers(parsed(lower), expected));
  }
}

TEST_CASE("the content decides the format, whatever the extension") {
  const TemporaryFolder folder;
  for (const char* path : sample_files) {
    for (const char* name : {"none", "wrong.MPS", "wrong.lp.gz", "wrong.cbf"}) {
      const ProblemFile file = read_problem(folder.write(name, contents(path)));
      CHECK(file.format == internal::format_of_extension(path));
      CHECK(same_numbers(file, read_problem(path)));
    }
  }
}

TEST_CASE("names come out as UTF-8 from every encoding") {
  const std::string utf8 = replaced(contents("data/transport.mps"), "N_ASH", "Z\u00FCrich");
  const std::string latin1 = replaced(utf8, "\u00FC", "\xFC");
  for (const std::string& bytes : {utf8, latin1, "\xFF\xFE" + widened(latin1, 2, false)}) {
    CHECK(parsed_qp(bytes).names.variables[0] == "Z\u00FCrich");
  }
  const std::string pair =
      widened("min: ", 2, true) + "\xD8\x35\xDC\x65" + widened("\nend", 2, true);
  CHECK(parsed_qp(pair).names.variables[0] == "\U0001D465");
}

TEST_CASE("a locale with a decimal comma changes nothing that is read or written") {
  struct Comma : std::numpunct<char> {
    [[nodiscard]] char do_decimal_point() const override { return ','; }
  };
  const TemporaryFolder folder;
  const QuadraticProgram expected = parsed_qp(contents("data/portfolio.qps"));
  write_problem(folder / "before.lp", expected);

  const std::locale old = std::locale::global(std::locale(std::locale::classic(), new Comma));
  std::setlocale(LC_ALL, "de_DE.UTF-8");  // where the system has it
  const ProblemFile file = read_problem("data/portfolio.qps");
  write_problem(folder / "after.lp", expected);
  const auto solution = read_solution(folder.write("s.json", R"({"x": [0.5,0,0,0,0,0]})"), file);
  std::locale::global(old);

  CHECK(same_numbers(std::get<QuadraticProgram>(file.problem), expected));
  CHECK(contents(folder / "after.lp") == contents(folder / "before.lp"));
  CHECK(solution.x[0] == 0.5);
}

TEST_CASE("a file that is cut anywhere is refused") {
  const TemporaryFolder folder;
  const QuadraticProgram problem = parsed_qp(contents("data/portfolio.qps"));
  for (const std::string name : {"p.qps", "p.lp", "p.cbf", "p.dat-s", "p.dat-s.gz"}) {
    write_problem(folder / name, problem);
    const std::string whole = contents(folder / name);
    const ProblemFile expected = parsed(whole);
    for (std::size_t size = 0; size < whole.size(); ++size) {
      const std::string head = whole.substr(0, size);
      INFO(name, " cut to ", size, " bytes");
      CHECK((refusal(head) != "(accepted)" || same_numbers(parsed(head), expected)));
    }
  }
}

TEST_CASE(
    "a foreign file with no end mark is refused, or warned of, when there are signs of a cut") {
  const std::string cbf = contents("data/distance.cbf");
  check_mentions(refusal(cbf.substr(0, cbf.find("\nACOORD"))), "cut short");
  check_mentions(refusal(cbf.substr(0, cbf.find("3 -4.5"))), "after 2 of 3 lines");
  check_mentions(all_warnings(cbf.substr(0, cbf.find("BCOORD"))), "cut short");
  check_mentions(all_warnings(cbf.substr(0, cbf.size() - 3)), "no line end");
  const std::string sdpa = contents("data/eigenvalue.dat-s");
  check_mentions(refusal(sdpa.substr(0, sdpa.find("2 1 1 1 -1"))), "matrix 2 has no entry");
}

TEST_CASE("what is not a problem file is refused with the cause") {
  std::string damaged = internal::gzipped(contents("data/bakery.lp"));
  damaged[damaged.size() - 6] ^= 1;
  check_mentions(refusal(damaged), "damaged");
  check_mentions(refusal(""), "empty");
  check_mentions(refusal("\n<html>\n"), "file:2: this is not the start");
  check_mentions(refusal("1 3:0.5 7:1\n"), "not the start");
  check_mentions(refusal(std::string("\x7F"
                                     "ELF\2\1\1\0\0",
                                     9)),
                 "not a text file");
  check_mentions(refusal("PK\x03\x04...."), "zip");
  check_mentions(refusal_of([] { return read_problem("data/absent.mps"); }),
                 "data/absent.mps: cannot be read");
  check_mentions(refusal_of([] { return read_problem("data"); }), "cannot be read");
}

TEST_CASE("a small file cannot declare a huge problem") {
  const std::string start = "VER\n3\nOBJSENSE\nMIN\n";
  check_mentions(refusal(start + "VAR\n2000000000 1\nF 2000000000\n"),
                 "file:6: 2000000000 variables are too many");
  check_mentions(refusal(start + "CON\n2000000000 1\nL+ 2000000000\n"), "rows are too many");
  check_mentions(refusal(start + "PSDVAR\n1\n50000\n"), "entries of matrix blocks are too many");
  check_mentions(refusal(start + "PSDCON\n1\n9000000000000000000\n"), "too many");
  check_mentions(refusal(start + "VAR\n1 1\nF 1\nOBJACOORD\n2000000000\n0 1\n"), "cut short");
  check_mentions(refusal("2000000000\n1\n1\n"), "file:1: 2000000000 variables are too many");
  check_mentions(refusal("1\n1\n60000\n1\n1 1 1 1 1\n"), "file:3: 1800030000 entries");
  check_mentions(refusal("1\n1\n-2000000000\n1\n1 1 1 1 1\n"), "too many");
}

TEST_CASE("text from a file stays plain in messages and in JSON") {
  CHECK(internal::printable("a\x1B[2J\u009B\u202E\xFF\u00E9") ==
        "a\\x1b[2J\\x9b\\u202e\\xff\u00E9");
  CHECK(internal::json_string("a\"b\\\n") == R"("a\"b\\\\x0a")");
  CHECK(refusal("<\x1B]0;title\x07>").find('\x1B') == std::string::npos);
  CHECK(refusal(std::string(5000, '?')).size() < 200);
}

}  // namespace
}  // namespace saddle::testing
