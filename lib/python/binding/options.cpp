#include "python/binding/conversions.hpp"
#include "solver/option_table.hpp"

namespace saddle::python {
namespace {

using internal::NamedOption;

/// Whether the option takes the value.
bool assign(const NamedOption& option, py::handle value, Options& options) {
  using enum NamedOption::Kind;
  try {
    if (value.is_none()) return option.set(options, {});
    if (option.kind == choice || (option.kind == bytes && py::isinstance<py::str>(value))) {
      return option.set(options, std::string_view(std::string(py::str(value))));
    }
    if (option.kind == flag) return option.set(options, value.cast<bool>());
    if (option.kind != count) return option.set(options, value.cast<double>());
    return value < py::int_(0) ? option.set(options, value.cast<std::int64_t>())
                               : option.set(options, value.cast<std::uint64_t>());
  } catch (const py::cast_error&) {
    return false;
  } catch (const py::error_already_set&) {
    return false;
  }
}

void take_option(Keywords& keywords, std::string_view key, const NamedOption& option,
                 Options& options) {
  const py::handle value = keywords.take(key);
  if (!value || assign(option, value, options)) return;
  refuse_value(key, value,
               option.kind == NamedOption::Kind::flag    ? "True or False"
               : option.kind == NamedOption::Kind::count ? "an integer"
                                                         : option.form());
}

}  // namespace

// The option "admm.relaxation" is the entry "relaxation" of the dict "admm".
void take_options(Keywords& keywords, Options& options) {
  keywords.take("start", options.start);
  keywords.take("start_basis", options.start_basis);
  const std::span<const NamedOption> table = internal::option_table();
  for (auto option = table.begin(); option != table.end() && !keywords.all_taken();) {
    const std::size_t dot = option->name.find('.');
    if (dot == std::string_view::npos) {
      take_option(keywords, option->name, *option, options);
      ++option;
      continue;
    }
    const std::string_view group = option->name.substr(0, dot + 1);
    std::optional<Keywords> fields;
    if (const py::handle values = keywords.take(group.substr(0, dot))) {
      fields.emplace(values, group.substr(0, dot));
    }
    for (; option != table.end() && option->name.starts_with(group); ++option) {
      if (fields) take_option(*fields, option->name.substr(dot + 1), *option, options);
    }
    if (fields && group == "decomposition.") {
      fields->take("variable_blocks", options.decomposition.variable_blocks);
      fields->take("row_blocks", options.decomposition.row_blocks);
    }
    if (fields) fields->finish();
  }
}

}  // namespace saddle::python
