#pragma once

namespace gensvm_pcp::linalg {

// BLAS reads only the first letter of an option, in either case.
inline bool is_option(const char* option, char capital) { return (*option & ~0x20) == capital; }

}  // namespace gensvm_pcp::linalg
