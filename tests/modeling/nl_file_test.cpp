#include <doctest/doctest.h>

#include <bit>

#include "io/nl/reader.hpp"
#include "io/reading.hpp"
#include "io/recognition.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;

std::shared_ptr<const Model> parsed_model(const std::string& bytes) {
  internal::TextInput input("file", bytes, internal::is_binary_nl);
  return internal::read_problem(input, {.models = true}).model;
}

std::string header_of_one_variable(char form, int arithmetic = 0) {
  return fmt::format(
      "{}3 1 1 0\n 1 0 1 0 0\n 0 1\n 0 0\n 0 1 0\n 0 0 {} 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n",
      form, arithmetic);
}

// The value at x of an expression whose lines are separated by semicolons.
double value_of(const std::string& expression, double x) {
  const auto model = parsed_model(header_of_one_variable('g') +
                                  replaced("O0 0;" + expression + ";b;3;", ";", "\n"));
  return model->program().objective(Vector::Constant(1, x));
}

TEST_CASE("an .nl file is solved from its start, with names from the files beside it") {
  const TemporaryFolder folder;
  folder.write("disc.col", "x\r\ny\r\n");
  folder.write("disc.row", "disc\nline\nprofit\n");
  const ProblemFile file =
      read_problem(folder.write("disc.nl", contents("data/disc.nl")), {.models = true});
  CHECK(file.format == FileFormat::nl);
  CHECK(file.model->start() == values({0.5, 0.25}));
  CHECK(file.model->names().variables == std::vector<std::string>{"x", "y"});
  CHECK(file.model->names().rows == std::vector<std::string>{"disc", "line"});
  const Result result = solve(*file.model);
  CHECK(result.objective == Approx(4));
  write_solution(folder / "answer.json", file, result);
  CHECK(read_solution(folder / "answer.json", file).y == result.y);
}

TEST_CASE("a caller that takes no models gets an LP or QP, or a refusal") {
  const std::string text = contents("data/disc.nl");
  check_mentions(refusal(text), "not an LP or a QP");
  const QuadraticProgram lp = parsed_qp(replaced(text, "o0\nv2\no2\nv1\nv1", "o0\nv0\nn0.5"));
  CHECK(lp.u == values({1.5, 0}));
  CHECK(lp.A.coeff(0, 0) == 1);
  CHECK(lp.sense == Sense::maximize);
}

TEST_CASE("the operators of an .nl file have AMPL's meanings") {
  const std::tuple<const char*, double, double> cases[] = {
      {"o4;v0;n3", -7, -1},
      {"o6;v0;n3", 5, 2},
      {"o6;v0;n3", 1, 0},
      {"o11;3;n4;v0;n2", 3, 2},
      {"o12;3;n4;v0;n2", 5, 5},
      {"o13;v0", -1.5, -2},
      {"o14;v0", -1.5, -1},
      {"o42;v0", 1000, 3},
      {"o55;v0;n2", -7, -3},
      {"o57;v0;n1", 1.26, 1.3},
      {"o58;v0;n1", -1.26, -1.2},
      {"o35;o29;v0;n0;o43;v0;n7", -1, 7},
      {"o35;o21;o28;v0;n1;o30;v0;n2;n5;n6", 2, 6},
      {"o35;o20;o22;v0;n1;o34;o23;v0;n2;n5;n6", 3, 5},
      {"o54;3;v0;s2;l4", 1, 7},
      {"o64;3;n-1;n-2;n1;n3;n2;v0", 5, 7},
      {"o64;3;n-1;n-2;n1;n3;n2;v0", -5, 1}};
  for (const auto& [expression, x, expected] : cases) {
    const std::string text = expression;
    INFO(text);
    CHECK(value_of(text, x) == Approx(expected));
  }
}

TEST_CASE("a binary file is read in either byte order") {
  for (const int arithmetic : {1, 2}) {
    const auto raw = [&](auto number) {
      auto bytes = std::bit_cast<std::array<char, sizeof number>>(number);
      if ((arithmetic == 2) != (std::endian::native == std::endian::big))
        std::ranges::reverse(bytes);
      return std::string(bytes.begin(), bytes.end());
    };
    const std::string file = header_of_one_variable('b', arithmetic) + "O" + raw(0) + raw(0) + "o" +
                             raw(3) + "s" + raw(std::int16_t{13}) + "v" + raw(0) + "b0" + raw(1.0) +
                             raw(10.0);
    CHECK(solve(*parsed_model(file)).objective == Approx(1.3));
    check_mentions(refusal_of([&] { parsed_model(file.substr(0, file.size() - 3)); }), "cut short");
  }
}

TEST_CASE("a very deep expression is read") {
  std::string deep;
  for (int k = 0; k < 200'000; ++k) deep += "o0;n1;";
  CHECK(value_of(deep + "v0", 2) == 200'002);
}

TEST_CASE("what Saddle cannot solve is refused by name, and a broken file by its line") {
  const std::string text = contents("data/disc.nl");
  const std::array<std::array<const char*, 3>, 10> cases{
      {{" 0 0 0 0 0\t", " 0 1 0 0 0\t", "integer"},
       {" 1 0\t# non", " 1 0 1 0\t# non", "complementarity"},
       {" 0 0 0 1\t", " 0 1 0 1\t", "imported functions"},
       {" 2 2 1 0 1\t", " 2 2 1 0 1 1\t", "logical"},
       {"C1\n", "S0 1 sosno\n0 1\nC1\n", "special ordered sets"},
       {"o5\n", "o59\n", "file:12: Saddle has no operator o59"},
       {"v0\nn2", "v2\nn2", "before it is defined"},
       {"v0\nn2", "v3\nn2", "file:13"},
       {"C1\n", "C0\n", "twice"},
       {" 2 2 1 0 1\t", " 2000000000 2 1 0 1\t", "too many"}}};
  for (const auto& change : cases) {
    check_mentions(refusal_of([&] { parsed_model(replaced(text, change[0], change[1])); }),
                   change[2]);
  }
  for (std::size_t size = 1; size + 1 < text.size(); ++size) {
    CAPTURE(size);
    CHECK_THROWS_AS(parsed_model(text.substr(0, size)), FileError);
  }
}

}  // namespace
}  // namespace saddle::testing
