#pragma once

#include "core/context.h"
#include "nmf/factors.h"

namespace gensvm_pcp::nmf {

// Unless the factors have many zeros, a whole family of them has the same product, and a descent
// stops at an arbitrary member, whose components are blends. This moves to the member whose rows of
// `left` depend least on each other. Where the zeros pin the factors down, it changes next to
// nothing.
void untangle(Factors& factors, const Context& context);

}  // namespace gensvm_pcp::nmf
