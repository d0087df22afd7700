// SPDX-License-Identifier: GPL-2.0-or-later
// Resv and ResvTear: the labels and reservations that lead back from tail to head (RFC 2205,
// sections 3.1.4 and 3.1.6; RFC 3209, sections 4.1 and 4.4).
#pragma once

#include "rsvp/engine/origin.h"

namespace frrte::rsvp {

void receive_resv(SpeakerState &speaker, const Origin &from, const Message &message);
void receive_resv_tear(SpeakerState &speaker, const Origin &from, const Message &message);

// The LSP that a message from downstream is about, if that neighbour has a say in it.
LspState *find_from_downstream(SpeakerState &speaker, const Origin &from, const LspKey &key);

// Brings the LSP's label, its forwarding and what we offer upstream into line with its state. It
// does nothing if they are in line, and it offers no label before the kernel has it.
void settle(SpeakerState &speaker, LspState &lsp);
void label_installed(SpeakerState &speaker, Label label, bool success);
void label_lost(SpeakerState &speaker, Label label);
void reclaim_label(SpeakerState &speaker, LspState &lsp, Label label);

// Whether packets may be sent with this label.
bool is_usable(std::optional<Label> label);

// The largest packet that a flowspec allows.
std::uint32_t mtu_of(const Flow &flow);

// Gives back the bandwidth and the label, and sends a ResvTear. The Path state stays.
void drop_reservation(SpeakerState &speaker, LspState &lsp);
// Downstream has taken its reservation away. At the head, that is the end of the LSP.
void lose_reservation(SpeakerState &speaker, LspState &lsp, std::string_view reason);

// A shared-explicit Resv names all LSPs of its session that come from one neighbour: a second
// message would replace the first.
std::vector<LspState *> resv_members(SpeakerState &speaker, LspState &lsp, Direction direction);
// All but the refresh period.
Message compose_resv(SpeakerState &speaker, const std::vector<LspState *> &members,
                     Direction direction);
// The Resv that names this LSP among others is about to go without it.
void withdraw_from_siblings(SpeakerState &speaker, LspState &lsp, Direction direction);

} // namespace frrte::rsvp
