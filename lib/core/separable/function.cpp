#include "saddle/function.hpp"

#include <cmath>

#include "core/error.hpp"

namespace saddle {
namespace {

class ZeroFunction final : public BlockFunction {
 public:
  void prox(ConstVectorView v, double /*step*/, VectorView x) override { x = v; }
  [[nodiscard]] double value(ConstVectorView /*x*/) const override { return 0; }
  [[nodiscard]] bool acts_by_entry() const override { return true; }
  void prox_by_entry(ConstVectorView v, ConstVectorView /*steps*/, VectorView x) override { x = v; }
  double recession(VectorView /*d*/) override { return 0; }
};

class LambdaFunction final : public BlockFunction {
 public:
  LambdaFunction(Function::Prox prox, Function::Value value)
      : prox_(std::move(prox)), value_(std::move(value)) {
    if (!prox_ || !value_) internal::refuse("a Function needs both a prox and a value to call");
  }

  void prox(ConstVectorView v, double step, VectorView x) override { prox_(v, step, x); }
  [[nodiscard]] double value(ConstVectorView x) const override { return value_(x); }

 private:
  Function::Prox prox_;
  Function::Value value_;
};

void require_argument_size(const Function& function, Index size) {
  if (const Index expected = function->size().value_or(size); expected != size) {
    internal::refuse("the function has {} variables, and was given {}", expected, size);
  }
}

}  // namespace

Function::Function(Prox prox, Value value)
    : Function(LambdaFunction(std::move(prox), std::move(value))) {}

Function::Function(const Function& other)
    : function_(other.function_ ? other.clone_(*other.function_) : nullptr), clone_(other.clone_) {}

Function& Function::operator=(const Function& other) { return *this = Function(other); }

Vector Function::prox(ConstVectorView v, double step) {
  require_argument_size(*this, v.size());
  if (!(step > 0 && std::isfinite(step))) {
    internal::refuse("step is {}; it must be a positive, finite number", step);
  }
  Vector x = Vector::Zero(v.size());
  try {
    (*this)->prepare({.size = v.size()});
    (*this)->prox(v, step, x);
  } catch (const internal::Interruption& interruption) {
    throw Error(interruption.message);
  }
  return x;
}

double Function::value(ConstVectorView x) const {
  require_argument_size(*this, x.size());
  return (*this)->value(x);
}

BlockFunction* Function::zero() {
  static ZeroFunction stateless;
  return &stateless;
}

}  // namespace saddle
