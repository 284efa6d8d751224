// The public operators, and the building of a Model.
#include "autodiff/formulas.hpp"
#include "core/error.hpp"

namespace saddle {
namespace internal::autodiff {

Expression Access::expression(std::shared_ptr<Formulas> owner, int node) {
  if (const auto value = owner->graph.constant_of(node)) return *value;
  Expression e;
  e.owner_ = std::move(owner);
  e.node_ = node;
  return e;
}

std::optional<double> Access::number(const Expression& e) {
  return e.owner_ ? std::nullopt : std::optional(e.number_);
}

int Access::node_in(Formulas& formulas, const Expression& e) {
  if (!e.owner_ && !std::isfinite(e.number_)) {
    refuse("an expression holds the number {}; only a bound may be infinite", e.number_);
  }
  if (!e.owner_) return formulas.graph.constant(e.number_);
  if (e.owner_.get() != &formulas) refuse("an expression has variables of another Model");
  return e.node_;
}

Expression Access::combine(Op op, const Expression& a, const Expression& b) {
  const std::shared_ptr<Formulas>& owner = a.owner_ ? a.owner_ : b.owner_;
  if (!owner) return apply(op, a.number_, b.number_);
  const int left = node_in(*owner, a), right = node_in(*owner, b);
  Graph& graph = owner->graph;
  return expression(owner, is_binary(op) ? graph.make(op, left, right) : graph.make(op, left));
}

namespace {

void set_name(std::vector<std::string>& names, Index index, const std::string& name) {
  if (name.empty()) return;
  names.resize(index + 1);
  names.back() = name;
}

void complete_names(std::vector<std::string>& names, Index count, char letter) {
  if (names.empty()) return;
  names.resize(count);
  for (Index k = 0; k < count; ++k) {
    if (names[k].empty()) names[k] = fmt::format("_{}{}", letter, k);
  }
}

}  // namespace
}  // namespace internal::autodiff

using internal::autodiff::Access;
using internal::autodiff::Op;

double Expression::value(const Vector& x) const {
  if (!owner_) return number_;
  if (x.size() != owner_->variables()) {
    internal::refuse("x has {} entries, but the Model has {} variables", x.size(),
                     owner_->variables());
  }
  return owner_->graph.value(node_, x.data());
}

// clang-format off
Expression operator+(const Expression& a, const Expression& b) { return Access::combine(Op::add, a, b); }
Expression operator-(const Expression& a, const Expression& b) { return Access::combine(Op::subtract, a, b); }
Expression operator*(const Expression& a, const Expression& b) { return Access::combine(Op::multiply, a, b); }
Expression operator/(const Expression& a, const Expression& b) { return Access::combine(Op::divide, a, b); }
Expression operator-(const Expression& a) { return Access::combine(Op::negate, a, a); }
Expression pow(const Expression& base, const Expression& exponent) { return Access::combine(Op::power, base, exponent); }
Expression atan2(const Expression& y, const Expression& x) { return Access::combine(Op::atan2, y, x); }
Expression square(const Expression& a) { return Access::combine(Op::square, a, a); }
Expression sqrt(const Expression& a) { return Access::combine(Op::sqrt, a, a); }
Expression exp(const Expression& a) { return Access::combine(Op::exp, a, a); }
Expression log(const Expression& a) { return Access::combine(Op::log, a, a); }
Expression sin(const Expression& a) { return Access::combine(Op::sin, a, a); }
Expression cos(const Expression& a) { return Access::combine(Op::cos, a, a); }
Expression tan(const Expression& a) { return Access::combine(Op::tan, a, a); }
Expression asin(const Expression& a) { return Access::combine(Op::asin, a, a); }
Expression acos(const Expression& a) { return Access::combine(Op::acos, a, a); }
Expression atan(const Expression& a) { return Access::combine(Op::atan, a, a); }
Expression sinh(const Expression& a) { return Access::combine(Op::sinh, a, a); }
Expression cosh(const Expression& a) { return Access::combine(Op::cosh, a, a); }
Expression tanh(const Expression& a) { return Access::combine(Op::tanh, a, a); }
Expression abs(const Expression& a) { return Access::combine(Op::abs, a, a); }
// clang-format on

Expression sum(std::span<const Expression> terms) {
  Expression total;
  for (const Expression& term : terms) total += term;
  return total;
}

Expression if_else(const Relation& condition, const Expression& then, const Expression& otherwise) {
  const auto& [lower, body, upper] = condition;
  Expression holds = lower > -infinity ? Access::combine(Op::less_equal, lower, body) : 1;
  if (upper < infinity) holds *= Access::combine(Op::less_equal, body, upper);
  return Access::combine(Op::strong_multiply, holds, then) +
         Access::combine(Op::strong_multiply, 1 - holds, otherwise);
}

Relation operator<=(const Expression& a, const Expression& b) {
  if (const auto bound = Access::number(b)) return {.body = a, .upper = *bound};
  if (const auto bound = Access::number(a)) return {.lower = *bound, .body = b};
  return {.body = a - b, .upper = 0};
}

Relation operator>=(const Expression& a, const Expression& b) {
  if (Access::number(a) || Access::number(b)) return b <= a;
  return {.lower = 0, .body = a - b};
}

Relation operator==(const Expression& a, const Expression& b) {
  if (const auto bound = Access::number(b)) return {*bound, a, *bound};
  if (const auto bound = Access::number(a)) return {*bound, b, *bound};
  return {0, a - b, 0};
}

Model::Model() : formulas_(std::make_shared<internal::autodiff::Formulas>()) {}

Expression Model::variable() { return variable({}); }

Expression Model::variable(const Variable& description) {
  const auto& [lower, upper, start, name] = description;
  const auto index = static_cast<int>(variable_count());
  if (std::isnan(lower) || std::isnan(upper) || !std::isfinite(start)) {
    internal::refuse(
        "variable {} has the bounds {} and {}, and the start {}; each must be a number", index,
        lower, upper, start);
  }
  formulas_->lb.push_back(lower);
  formulas_->ub.push_back(upper);
  formulas_->start.push_back(start);
  internal::autodiff::set_name(formulas_->names.variables, index, name);
  return Access::expression(formulas_, formulas_->graph.leaf(Op::variable, index));
}

std::vector<Expression> Model::variables(Index count) { return variables(count, {}); }

std::vector<Expression> Model::variables(Index count, const Variable& description) {
  if (count < 0) internal::refuse("the number of variables is {}; it must be 0 or more", count);
  std::vector<Expression> added;
  Variable each = description;
  for (Index k = 0; k < count; ++k) {
    if (!description.name.empty()) each.name = fmt::format("{}[{}]", description.name, k);
    added.push_back(variable(each));
  }
  return added;
}

Index Model::constrain(const Relation& relation, const std::string& name) {
  const Index index = constraint_count();
  if (std::isnan(relation.lower) || std::isnan(relation.upper)) {
    internal::refuse("a bound of constraint {} is NaN; an absent one is infinite", index);
  }
  formulas_->rows.push_back({Access::node_in(*formulas_, relation.body)});
  formulas_->l.push_back(relation.lower);
  formulas_->u.push_back(relation.upper);
  internal::autodiff::set_name(formulas_->names.rows, index, name);
  return index;
}

void Model::minimize(const Expression& objective) {
  formulas_->objective = {Access::node_in(*formulas_, objective)};
  formulas_->sense = Sense::minimize;
}

void Model::maximize(const Expression& objective) {
  minimize(objective);
  formulas_->sense = Sense::maximize;
}

Index Model::variable_count() const { return formulas_->variables(); }
Index Model::constraint_count() const { return std::ssize(formulas_->rows); }
Vector Model::start() const { return Vector::Map(formulas_->start.data(), variable_count()); }

Names Model::names() const {
  Names names = formulas_->names;
  internal::autodiff::complete_names(names.variables, variable_count(), 'x');
  internal::autodiff::complete_names(names.rows, constraint_count(), 'c');
  return names;
}

}  // namespace saddle
