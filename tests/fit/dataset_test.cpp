#include "saddle/dataset.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <fstream>

#include "io/dataset/readers.hpp"
#include "saddle/error.hpp"
#include "saddle/fit.hpp"

namespace saddle::testing {
namespace {

using doctest::Contains;

Dataset parsed(const std::string& text, const DatasetOptions& options = {}) {
  internal::TextInput input("sample", text);
  return internal::dataset::read(input, options);
}

void check_is_the_sample(const std::string& text) {
  CAPTURE(text);
  const Dataset data = parsed(text);
  REQUIRE(data.X.rows() == 3);
  REQUIRE(data.X.cols() == 2);
  CHECK(Matrix(data.X) == Matrix{{1.5, -2000}, {0, 0}, {0, 0.25}});
  CHECK(data.labels == Vector{{4, -1, 2.5}});
}

void check_refused(const std::string& text, const char* cause) {
  CAPTURE(text);
  CHECK_THROWS_WITH_AS(parsed(text), Contains(cause), FileError);
}

TEST_CASE("a table's header may break a line, hold years, or come from R") {
  check_is_the_sample("\"width\n(cm)\",b,label\n1.5,-2000,4\n0,0,-1\n0,0.25,2.5\n");
  check_is_the_sample("2019,2020,label\n1.5,-2000,4\n0,0,-1\n0,0.25,2.5\n");
  check_is_the_sample("\"a\" \"b\" \"label\"\n\"1\" 1.5 -2000 4\n\"2\" 0 0 -1\n\"3\" 0 0.25 2.5\n");
  check_refused("a;label\n1.200;3\n850;4\n", "decimals or thousands");
}

TEST_CASE("a LIBSVM file reads the same however it was saved") {
  for (const char* text : {
           "4 1:1.5 2:-2000\n-1\n2.5 2:0.25\n",
           "4 0:1.5 1:-2000\n-1\n2.5 1:0.25\n",
           "\xEF\xBB\xBF+4. 1:1.5 2:-2D+03\r\n-1 \r\n\r\n2.5\t2:.25",
           "# a comment, with a comma\n4 qid:1 2:-2e3 1:1.5 # late\r-1 qid:1\r2.5 1:0 2:0.25\r",
       }) {
    check_is_the_sample(text);
  }
}

TEST_CASE("the first index can be stated, and labels can be left out") {
  CHECK(parsed("1 1:3\n", {.first_index = 0}).X.coeff(0, 1) == 3);
  CHECK(parsed("1 0:3\n").first_index == 0);
  CHECK_THROWS_WITH(parsed("1 0:3\n", {.first_index = 1}),
                    Contains("sample:1: the feature index is 0"));
  const Dataset unlabeled = parsed("2:5\n1:7\n");
  CHECK(unlabeled.labels.size() == 0);
  CHECK(Matrix(unlabeled.X) == Matrix{{0, 5}, {7, 0}});
}

TEST_CASE("a damaged LIBSVM file is refused with its line") {
  check_refused("", "no samples");
  check_refused("1 1:2\n-1 3:4 7", "sample:2: '7' is not an index:value pair");
  check_refused("1 1:2\n-1 3:", "sample:2: feature 3 has no value");
  check_refused("1 2:1 1:1 2:3\n", "feature 2 appears twice");
  check_refused("1 1:0,5\n", "decimal point");
  check_refused("1 1:inf\n", "infinite");
  check_refused("1 -4:1\n", "the feature index is -4");
  check_refused("1 1:1\nl 1:2\n", "sample:2: the label 'l' is not a number");
  check_refused("1 1:1\n2:2\n", "sample:2: the line has no label");
  check_refused("1 2000000000:1\n", "too many");
  CHECK(parsed("1 1:2\n-1 3:4.2").warnings.size() == 1);
}

TEST_CASE("a table reads the same however it was saved") {
  for (const char* text : {
           "a,b,price\n1.5,-2000,4\n0,0,-1\n0,0.25,2.5\n",
           "Label, a, b\n4, 1.5, -2000\n-1, 0, 0\n2.5, 0, 0.25",
           "sep=;\r\na;b;price;\r\n1,5;-2000;4;\r\n;;;\r\n0;0;-1;\r\n0;0,25;2,5;\r\n",
           "Prices, March\n\na\tb\tprice\n1.5\t-2000\t4\n0\tFALSE\t-1\n0\t0.25\t2.5\n",
           ",\"a, \"\"net\"\"\",\"b\nc\",y\n0,\"1.5\",-2000,4\n1,0,0,-1\n2,0,0.25,2.5\n",
           "# a b price\n1.5  -2000 4\n0 0 -1\n# note\n0 0.25 2.5\n",
           "0,1,target\n1.5,-2000,4\n0,0,-1\n0,0.25,2.5\n",
       }) {
    check_is_the_sample(text);
  }
}

TEST_CASE("columns are chosen by name, and words make classes") {
  const std::string text = "id,kind,x,y,z\nfirst,spam,1,2,3\nsecond,ham,4,5,6\n";
  const Dataset data = parsed(text, {.label = "kind", .features = {"z", "X"}});
  CHECK(Matrix(data.X) == Matrix{{3, 1}, {6, 4}});
  CHECK(data.feature_names == std::vector<std::string>{"z", "x"});
  CHECK(data.class_names == std::vector<std::string>{"ham", "spam"});
  CHECK(data.labels == Vector{{1, 0}});
  CHECK(parsed("x,y,z,price\n1,2,3,4\n").label_name == "price");
  CHECK(parsed(text, {.label = "absent", .features = {"x"}}).labels.size() == 0);
  CHECK_THROWS_WITH(parsed(text, {.label = "absent"}), Contains("has no column 'absent'"));
}

TEST_CASE("an ambiguous or damaged table is refused with its cause") {
  check_refused("1,2,3\n4,5,6\n", "before any header");
  check_refused("5.1,3.5,setosa\n4.9,3,setosa\n", "before any header");
  check_refused("a,b,y\n1,2,3\n1,2,3\n4,5", "sample:4: the line has 2 cells");
  check_refused("a,b,y\n1,NA,3\n", "sample:2: column 'b' has no value");
  check_refused("a,b,y\n1,2,3\n1,2,\n", "sample:3: the label is missing");
  check_refused("a,b,y\n1,12%,3\n", "column 'b' has '12%'");
  check_refused("a,a,y\n1,2,3\n", "two columns are named 'a'");
  check_refused("a;y\n1,234;5\n", "decimals or thousands");
  check_refused("a;y\n1.234;5,5\n", "one decimal mark");
  check_refused("a,y\n1,2\n\"3,4\n", "never closed");
  check_refused("a,y\n", "no samples");
}

class ModelFile {
 public:
  ModelFile() = default;
  explicit ModelFile(const std::string& text) { std::ofstream(path) << text; }
  ModelFile(const ModelFile&) = delete;
  ModelFile& operator=(const ModelFile&) = delete;
  ~ModelFile() { std::filesystem::remove(path); }

  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("saddle-model-" + std::to_string(getpid()));
};

TEST_CASE("a model file gives back every bit and every name") {
  const Dataset data = parsed("\"a \"\"b\"\"\",größe,class\n1,2,no\n3,1,yes\n0,5,no\n");
  const FitResult result = fit(data, {.loss = Loss::logistic, .l2 = 0.1});
  const ModelFile file;
  write_model(file.path, result);
  const LinearModel model = read_model(file.path);
  CHECK(model.loss == Loss::logistic);
  CHECK(model.weights == result.model.weights);
  CHECK(model.intercept == result.model.intercept);
  CHECK(model.feature_names == std::vector<std::string>{"a \"b\"", "größe"});
  CHECK(model.class_names == std::vector<std::string>{"no", "yes"});
  CHECK(model.label_name == "class");
  CHECK(predict(model, data.X) == Vector{{0, 1, 0}});
}

TEST_CASE("a model file needs only its weights, and a damaged one is refused") {
  CHECK(read_model(ModelFile(R"({"weights": [2, -3]})").path).weights == Vector{{2, -3}});
  for (const auto& [text, cause] : std::initializer_list<std::pair<const char*, const char*>>{
           {R"({"x": [1]})", "no model file"},
           {R"({"weights": [1, "a"]})", "weights"},
           {R"({"format": 2, "weights": []})", "must be 1"},
           {R"({"weights": [1], "loss": "cubic"})", "no loss 'cubic'"},
           {R"({"weights": [1], "classes": [0, 5], "class_names": ["a", "b"]})", "positions"},
           {R"({"status": "infeasible", "weights": [0]})", "holds no model"}}) {
    CHECK_THROWS_WITH_AS(static_cast<void>(read_model(ModelFile(text).path)), Contains(cause),
                         FileError);
  }
}

}  // namespace
}  // namespace saddle::testing
