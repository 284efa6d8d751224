#include <doctest/doctest.h>

#include "blocks/planted_blocks.hpp"
#include "io/reading.hpp"
#include "saddle/solver.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;

bool mentions(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

bool separates(const Structure& structure, const SparseMatrix& A) {
  for (Index j = 0; j < A.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(A, j); it; ++it) {
      const int row = structure.row_blocks[it.row()], column = structure.variable_blocks[j];
      if (row != column && row != linking && column != linking) return false;
    }
  }
  return true;
}

TEST_CASE("planted blocks are found, whatever links them") {
  for (const BlockShape& shape : block_shapes) {
    const QuadraticProgram problem =
        planted_blocks(1, {12, shape.linking_variables, shape.linking_rows}).problem;
    const Structure found = find_structure(problem);
    CHECK(found.useful);
    CHECK(found.blocks == 12);
    CHECK(found.linking_variables == shape.linking_variables);
    // A row that has drawn no entry in its own block links too.
    const Index own = 12 * shape.variables;
    const Vector entries =
        Matrix(problem.A).bottomRightCorner(12 * shape.rows, own).rowwise().norm();
    CHECK(found.linking_rows == shape.linking_rows + (entries.array() == 0).count());
    CHECK(separates(found, problem.A));
  }
}

TEST_CASE("a band has no long lines, and is cut by partitioning its graph") {
  constexpr int size = 600;
  QuadraticProgram band{.q = Vector::Ones(size), .A = SparseMatrix(size - 2, size)};
  for (int i = 0; i < size - 2; ++i) {
    for (int k = 0; k < 3; ++k) band.A.insert(i, i + k) = k + 1;
  }
  const Structure found = find_structure(band, {.blocks = 4});
  CHECK(found.useful);
  CHECK(found.blocks == 4);
  CHECK(found.linking_variables + found.linking_rows <= 9);
  CHECK(separates(found, band.A));
}

TEST_CASE("either list of labels implies the other, and contradictions are named") {
  const PlantedBlocks planted = planted_blocks(2, {.linking_variables = 3, .linking_rows = 4});
  const auto& [variables, rows, bundles] = planted.labels;
  CHECK(find_structure(planted.problem, {.variable_blocks = variables}).linking_rows == 4);
  CHECK(find_structure(planted.problem, {.row_blocks = rows}).linking_variables == 3);
  const auto refused = [&](const DecompositionOptions& labels) {
    return refusal_of([&] { static_cast<void>(find_structure(planted.problem, labels)); });
  };
  DecompositionOptions wrong = planted.labels;
  wrong.row_blocks.back() = 0;
  CHECK(mentions(refused(wrong), "row 75 is in block 0, but has an entry for variable"));
  wrong.row_blocks.back() = -3;
  CHECK(mentions(refused(wrong), "row_blocks[75] is -3"));
  CHECK(mentions(refused({.row_blocks = {0, 1}}), "has 2 labels, but the problem has 76 rows"));
}

TEST_CASE("both methods reach the planted optimum by blocks, with the same bits on any threads") {
  for (const BlockShape& shape : block_shapes) {
    const PlantedBlocks planted = planted_blocks(3, shape);
    for (const Method method : {Method::interior_point, Method::admm}) {
      CAPTURE(&shape - block_shapes.data());
      CAPTURE(to_string(method));
      Options options{
          .method = method, .threads = 1, .decompose = true, .decomposition = planted.labels};
      const Result result = solve(planted.problem, options);
      CHECK(result.status == Status::optimal);
      CHECK(mentions(result.message, "6 blocks"));
      CHECK(result.objective == Approx(planted.objective).epsilon(10 * result.choices.rel_tol));
      options.threads = 2;
      CHECK(solve(planted.problem, options).x == result.x);
    }
  }
}

// Each commodity ships its demands along arcs that all share, or at a great price along its own.
QuadraticProgram shared_arcs(Random& random, int commodities, int sinks, int arcs) {
  const int each = sinks * (arcs + 1), shared = sinks * arcs;
  QuadraticProgram lp{.q = Vector(commodities * each),
                      .A = SparseMatrix(shared + commodities * sinks, Index{commodities} * each),
                      .l = Vector::Constant(shared + commodities * sinks, -infinity),
                      .u = random.vector(shared + commodities * sinks, 1, 9),
                      .lb = Vector::Zero(Index{commodities} * each)};
  for (int j = 0; j < lp.q.size(); ++j) {
    const int sink = j % each / (arcs + 1), arc = j % (arcs + 1);
    const int demand = shared + j / each * sinks + sink;
    lp.q[j] = arc == arcs ? 1e3 : random.uniform(1, 20);
    if (arc < arcs) lp.A.insert((sink * arcs + arc + j / each * arcs) % shared, j) = 1;
    lp.A.insert(demand, j) = 1;
    lp.l[demand] = lp.u[demand];
  }
  return lp;
}

TEST_CASE("ADMM shares out capacities, most of which have room to spare") {
  for (int seed = 0; seed < 4; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const QuadraticProgram lp = shared_arcs(random, 4, 10, 12);
    std::vector<int> blocks(lp.q.size());
    for (std::size_t j = 0; j < blocks.size(); ++j)
      blocks[j] = static_cast<int>(4 * j / blocks.size());
    const Result result = solve(lp, {.method = Method::admm,
                                     .max_iterations = 100,
                                     .decompose = true,
                                     .decomposition = {.variable_blocks = blocks}});
    CHECK(result.status == Status::optimal);
    CHECK(mentions(result.message, "4 blocks"));
    CHECK(result.objective == Approx(solve(lp).objective).epsilon(1e-3));
  }
}

TEST_CASE("a Schur complement of several panels gives the optimum") {
  const PlantedBlocks planted = planted_blocks(4, {3, 150, 170, true, 40, 25});
  const Result result =
      solve(planted.problem, {.decompose = true, .decomposition = planted.labels});
  CHECK(result.status == Status::optimal);
  CHECK((result.x - planted.optimum.x).lpNorm<Eigen::Infinity>() < 1e-4);
}

TEST_CASE("blocks that contradict a linking row are proved infeasible") {
  PlantedBlocks planted = planted_blocks(5, {.linking_rows = 2});
  planted.problem.l[1] = planted.problem.u[1] = 1e4;
  for (const Method method : {Method::interior_point, Method::admm}) {
    CHECK(solve(planted.problem, {.method = method, .decompose = true}).status ==
          Status::infeasible);
  }
}

TEST_CASE("without useful structure the problem is solved whole, and the message says so") {
  const PlantedBlocks dense = planted_blocks(6, {.blocks = 1, .variables = 60, .rows = 40});
  const Result result = solve(dense.problem, {.decompose = true});
  CHECK(result.objective == Approx(dense.objective).epsilon(1e-6));
  CHECK(mentions(result.message, "No useful block structure"));
}

TEST_CASE("a Solver finds the blocks again when its matrix changes") {
  const PlantedBlocks first = planted_blocks(7, {.linking_variables = 2});
  const PlantedBlocks second = planted_blocks(8, {.linking_variables = 2, .linking_rows = 2});
  const QuadraticProgram& next = second.problem;
  Solver solver(first.problem, {.decompose = true});
  CHECK(solver.solve().objective == Approx(first.objective).epsilon(1e-6));
  solver.update({.q = next.q, .A = next.A, .l = next.l, .u = next.u, .lb = next.lb, .ub = next.ub});
  const Result result = solver.solve();
  CHECK(result.objective == Approx(second.objective).epsilon(1e-6));
  CHECK(mentions(result.message, "2 of the rows"));
}

TEST_CASE("a .dec file labels rows by name") {
  const TemporaryFolder folder;
  const QuadraticProgram problem{.names = {.rows = {"a", "b", "c", "d"}}};
  const auto read = [&](std::string_view text) {
    return read_decomposition(folder.write("p.dec", text), problem).row_blocks;
  };
  CHECK(read("\\ note\nPRESOLVED 0\nNBLOCKS\n2\nBLOCK 1\nc\nBLOCK 2\na\nMASTERCONSS\nb\n") ==
        std::vector{2, linking, 1, linking});
  CHECK(mentions(refusal_of([&] { read("NBLOCKS 2\nBLOCK 1\ne\n"); }),
                 ":3: the problem has no row 'e'"));
  CHECK(mentions(refusal_of([&] { read("NBLOCKS 2\nBLOCK 1\na\nBLOCK 2\na"); }), "listed twice"));
}

TEST_CASE("the picture is a PNG file, of the problem's own structure") {
  const TemporaryFolder folder;
  const QuadraticProgram problem =
      planted_blocks(9, {.linking_variables = 2, .linking_rows = 1}).problem;
  write_picture(folder / "p.png", problem, find_structure(problem));
  const std::string png = contents(folder / "p.png");
  CHECK(png.starts_with("\x89PNG\r\n\x1a\n"));
  CHECK(png.substr(16, 8) == std::string{0, 0, 4, 0, 0, 0, 2, 0});  // 1024 by 512
  CHECK(png.ends_with("IEND\xae\x42\x60\x82"));
  CHECK(mentions(refusal_of([&] { write_picture(folder / "p.png", problem, {}); }), "not that of"));
}

}  // namespace
}  // namespace saddle::testing
