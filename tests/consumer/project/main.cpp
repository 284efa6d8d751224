// Vectors cross the library's border both ways, and each side frees what the other allocated.
#include <iostream>
#include <saddle/saddle.hpp>

int main() {
  for (saddle::Index n = 1; n <= 40; ++n) {
    // The point nearest to `target` whose entries sum to zero.
    const saddle::Vector target = saddle::Vector::LinSpaced(n, -1.5, 4);
    const saddle::Vector nearest = target.array() - target.mean();
    saddle::QuadraticProgram qp{
        .q = -target, .l = saddle::Vector::Zero(1), .u = saddle::Vector::Zero(1)};
    qp.P.resize(n, n);
    qp.P.setIdentity();
    qp.A.resize(1, n);
    for (saddle::Index j = 0; j < n; ++j) qp.A.insert(0, j) = 1;

    saddle::Result result = saddle::solve(qp);
    result.x.conservativeResize(n + 3);
    if (result.status != saddle::Status::optimal || (result.x.head(n) - nearest).norm() > 1e-6) {
      std::cerr << "wrong answer for " << n << " variables: " << result.message << '\n';
      return 1;
    }
  }
  std::cout << "solved with Saddle " << saddle::version() << '\n';
}
