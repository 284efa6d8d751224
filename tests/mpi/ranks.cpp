#include <doctest/doctest.h>

#include <stdexcept>

#include "blocks/planted_blocks.hpp"
#include "saddle/error.hpp"
#include "saddle/functions.hpp"
#include "saddle/mpi.hpp"
#include "structure/share.hpp"
#include "support/separable.hpp"

namespace {

using namespace saddle;
using namespace saddle::functions;
using doctest::Approx;
using doctest::Contains;
using testing::Total;

struct World {
  World() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
  }
  ~World() { MPI_Finalize(); }
  [[nodiscard]] bool last() const { return rank == size - 1; }

  int rank = 0;
  int size = 1;
};

const World world;
const Options tight{.abs_tol = 1e-6, .rel_tol = 1e-6, .threads = 1};
const Options exact{.abs_tol = 1e-10, .rel_tol = 1e-10};

Index first_block(Index count, int rank) { return count * rank / world.size; }

template <class Problem>
Problem own_share(Problem problem) {
  auto& blocks = problem.blocks;
  const Index count = std::ssize(blocks);
  blocks.erase(blocks.begin() + first_block(count, world.rank + 1), blocks.end());
  blocks.erase(blocks.begin(), blocks.begin() + first_block(count, world.rank));
  return problem;
}

template <class Problem>
Result solve_shares(const Problem& whole, const Options& options = tight) {
  return mpi::solve(own_share(whole), MPI_COMM_WORLD, options);
}

bool same_on_all_ranks(double value) {
  double first = value;
  MPI_Bcast(&first, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  return first == value;
}

int all_reduces = 0;

}  // namespace

// MPI's profiling interface lets a program stand in front of any call.
int MPI_Allreduce(const void* sendbuf, void* recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm) {
  ++all_reduces;
  return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

TEST_CASE("consensus across ranks matches a central solve, even where a rank has no block") {
  for (const bool partial : {false, true}) {
    const auto twins = testing::quadratic_consensus(1, partial ? 9 : 3, 14, partial);
    const Result central = solve(twins.central, exact);
    const Result result = solve_shares(twins.separable);
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == Approx(central.objective).epsilon(1e-5));
    CHECK((result.x - central.x).norm() < 1e-3);
    CHECK(same_on_all_ranks(result.x.sum() + result.objective));
  }
}

TEST_CASE("sharing across ranks gives each its own part of the central solution") {
  constexpr Index size = 12;
  // Identities, a dense factor, and conjugate gradients across the ranks.
  for (const auto& [blocks, rows] : {std::pair{3, 0}, std::pair{7, 5}, std::pair{30, 90}}) {
    const auto twins = testing::quadratic_sharing(2, blocks, size, rows,
                                                  rows == 5 ? Total::fixed : Total::bounded);
    const Result central = solve(twins.central, exact);
    const Result result = solve_shares(twins.separable);
    const Index first = size * first_block(blocks, world.rank);
    CHECK(result.status == Status::optimal);
    CHECK(result.x.size() == size * first_block(blocks, world.rank + 1) - first);
    CHECK((result.x - central.x.segment(first, result.x.size())).norm() < 1e-3);
    CHECK(same_on_all_ranks(result.y.sum()));
  }
}

TEST_CASE("an iteration takes one all-reduce, and the checks few more") {
  const auto problem = testing::quadratic_consensus(3, 8, 20, false).separable;
  const auto count = [&](int iterations) {
    all_reduces = 0;
    const Options options{
        .abs_tol = 1e-300,
        .rel_tol = 0,
        .max_iterations = iterations,
        .threads = 1,
        .admm = {.initial_penalty = 1e5, .adaptive_penalty = false, .acceleration_memory = 0}};
    CHECK(solve_shares(problem, options).iterations == iterations);
    return all_reduces;
  };
  CHECK(count(400) - count(200) <= 200 * 1.3);
}

TEST_CASE("infeasibility and unboundedness are proved across ranks") {
  const Vector q{{-3, 1}};
  CHECK(solve_shares(ConsensusProblem{{{box(0, 1)}, {linear(q)}, {box(2, 3)}}}).status ==
        Status::infeasible);
  CHECK(solve_shares(SharingProblem{{{linear(q)}, {l1()}}, equal_to(q)}).status ==
        Status::unbounded);
}

TEST_CASE("an error on one rank reaches all, with its message") {
  const auto whole = testing::quadratic_consensus(4, 4, 6, false).separable;
  const auto fails_with = [&](const char* message, const auto& spoil) {
    ConsensusProblem problem = own_share(whole);
    Options options = tight;
    if (world.last()) spoil(problem, options);
    CHECK_THROWS_WITH(static_cast<void>(mpi::solve(problem, MPI_COMM_WORLD, options)),
                      Contains(message));
  };
  fails_with("seventh call", [](ConsensusProblem& problem, Options&) {
    const auto prox = [calls = 0](ConstVectorView v, double, VectorView x) mutable {
      if (++calls == 7) throw std::runtime_error("seventh call");
      x = v;
    };
    problem.blocks.push_back({{prox, [](ConstVectorView) { return 0.0; }}});
  });
  fails_with("holds 99", [](ConsensusProblem& problem, Options&) {
    problem.blocks.push_back({l1(), {99}});
  });
  fails_with("time_limit", [](ConsensusProblem&, Options& options) { options.time_limit = -1; });
  fails_with("start.x", [](ConsensusProblem&, Options& options) { options.start.x.setZero(2); });
  fails_with("from the log", [](ConsensusProblem&, Options& options) {
    options.log = [](std::string_view) { throw std::runtime_error("from the log"); };
  });
  if (world.size > 1) {
    fails_with("disagree on g",
               [](ConsensusProblem& problem, Options&) { problem.g = equal_to(Vector::Zero(6)); });
    fails_with("disagree on the tol",
               [](ConsensusProblem&, Options& options) { options.abs_tol = 1e-3; });
  }
  const auto read = [] {
    if (world.last()) throw FileError("data.txt:3: bad");
  };
  CHECK_THROWS_WITH_AS(mpi::together(MPI_COMM_WORLD, read), "data.txt:3: bad", FileError);
}

TEST_CASE("a limit on one rank ends the solve on all") {
  const auto consensus = testing::quadratic_consensus(5, 8, 25, true).separable;
  const auto sharing = testing::quadratic_sharing(2, 30, 12, 90, Total::bounded).separable;
  Options cancelling = tight;
  Options hurried = tight;
  if (world.last()) {
    cancelling.on_iteration = [](const Iteration& iteration) { return iteration.number < 8; };
    hurried.time_limit = 0;
  }
  for (const Result& result :
       {solve_shares(consensus, cancelling), solve_shares(sharing, cancelling)}) {
    CHECK(result.status == Status::cancelled);
    CHECK(result.iterations == 8);
    CHECK(same_on_all_ranks(result.objective));
  }
  CHECK(solve_shares(consensus, hurried).status == Status::time_limit);
  CHECK(solve_shares(sharing, hurried).status == Status::time_limit);
}

namespace {

internal::structure::Share share_of(const testing::PlantedBlocks& planted) {
  return internal::structure::share_of(
      planted.problem, find_structure(planted.problem, planted.labels), world.rank, world.size);
}

Result solve_program(const testing::PlantedBlocks& planted, Options options = {}) {
  const auto share = share_of(planted);
  options.threads = 1;
  return mpi::solve(share.problem, {share.linking_variables, share.linking_rows}, MPI_COMM_WORLD,
                    options);
}

}  // namespace

TEST_CASE("shares of an LP or QP reach the planted optimum") {
  for (const testing::BlockShape& shape : testing::block_shapes) {
    CAPTURE(&shape - testing::block_shapes.data());
    const auto planted = testing::planted_blocks(3, shape);
    const Result result = solve_program(planted);
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == Approx(planted.objective).epsilon(1e-6));
    CHECK(same_on_all_ranks(result.objective));
    if (shape.curved)
      CHECK(result.x.isApprox(planted.optimum.x(share_of(planted).variables), 1e-4));
  }
}

TEST_CASE("ADMM solves the shares of a QP, and a rank may have no block") {
  const auto planted = testing::planted_blocks(4, {3, 2, 2, true});
  for (const Method method : {Method::admm, Method::interior_point}) {
    const Result result = solve_program(planted, {.method = method, .presolve = false});
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == Approx(planted.objective).epsilon(1e-3));
  }
}

TEST_CASE("PDHG solves a problem with no blocks, cut by its columns") {
  const auto solve_cut = [](const QuadraticProgram& qp, double memory = infinity) {
    using namespace internal::structure;
    const Share share = share_of(qp, cut_by_columns(qp, world.size), world.rank, world.size);
    return mpi::solve(share.problem, {0, share.linking_rows}, MPI_COMM_WORLD,
                      {.method = Method::pdhg, .memory_limit = memory, .threads = 1});
  };
  for (const Index rank : {0, 4}) {
    testing::Random random(rank);
    testing::PlantedProgram planted = testing::planted_program(random, 60, 25, rank);
    QuadraticProgram& qp = planted.problem;
    const Result result = solve_cut(qp);
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == Approx(planted.objective).epsilon(1e-3));
    CHECK(same_on_all_ranks(result.y.sum()));
    const Result with_one_short = solve_cut(qp, world.last() && rank == 0 ? 100 : infinity);
    CHECK(with_one_short.status == Status::optimal);
    CHECK(with_one_short.objective == Approx(planted.objective).epsilon(1e-3));
    qp.lb = qp.lb.cwiseMax(-100);
    qp.ub = qp.ub.cwiseMin(100);
    qp.l[0] = qp.u[0] = 1e5;
    CHECK(solve_cut(qp).status == Status::infeasible);
  }
}

TEST_CASE("the ranks together prove an LP infeasible or unbounded") {
  auto planted = testing::planted_blocks(5, {.linking_variables = 2, .linking_rows = 2});
  QuadraticProgram& qp = planted.problem;
  qp.l[1] = qp.u[1] = 1e4;
  CHECK(solve_program(planted).status == Status::infeasible);
  qp.lb.setConstant(-infinity);
  qp.ub.setConstant(infinity);
  CHECK(solve_program(planted).status == Status::unbounded);
}

TEST_CASE("a fault or a limit in one share of an LP ends the solve on all ranks") {
  const auto planted = testing::planted_blocks(6, {.linking_variables = 2});
  auto share = share_of(planted);
  if (world.last()) share.problem.q[2] = std::nan("");
  CHECK_THROWS_AS(static_cast<void>(mpi::solve(share.problem, {2, 0}, MPI_COMM_WORLD)), InputError);

  Options throwing, hurried, cramped;
  if (world.last()) {
    throwing.on_iteration = [](const Iteration& at) {
      return at.number < 2 ? true : throw Error("enough");
    };
    hurried.time_limit = 0;
    cramped.memory_limit = 1;
  }
  CHECK_THROWS_WITH_AS(solve_program(planted, throwing), "enough", Error);
  CHECK(solve_program(planted, hurried).status == Status::time_limit);
  CHECK(solve_program(planted, cramped).status == Status::out_of_memory);
}
