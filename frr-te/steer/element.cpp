// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/element.h"

namespace frrte::steer {

Element element_for(const fib::Entrance &entrance)
{
    return {{Family::ip, entrance.dscp, entrance.prefix.length},
            {entrance.prefix.address.value & entrance.prefix.mask()}};
}

Element element_for(Label label)
{
    return {{Family::netdev}, {label << label_shift}};
}

Element element_for(InterfaceIndex link, std::vector<Label> stack, bool routed_only)
{
    Element element{{.family = Family::egress, .link = link, .routed_only = routed_only},
                    {bottom_bit}};
    std::erase(stack, implicit_null);
    for (const Label label : stack)
        if (element.set.length < element.key.size())
            element.key[element.set.length++] = label << label_shift;
    return element;
}

Label label_of(const Element &element)
{
    return element.key[0] >> label_shift;
}

} // namespace frrte::steer
