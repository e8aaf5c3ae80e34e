// Boost.Bloom in its fastest layout at 1%. The loops are here, so that its calls are inlined.

#include <boost/bloom.hpp>
#include <cstdint>
#include <cstring>

struct Peer {
    boost::bloom::filter<uint64_t, 1, boost::bloom::fast_multiblock32<8>> filter;
    bool ranges;
};

extern "C" {

Peer *peer_new(const char *row, uint64_t keys, double rate) {
    return new Peer{{keys, rate}, std::strstr(row, "range") != nullptr};
}

void peer_insert(Peer *peer, const uint64_t *keys, size_t count) {
    if (peer->ranges) return peer->filter.insert(keys, keys + count);
    for (size_t at = 0; at < count; at++) peer->filter.insert(keys[at]);
}

void peer_contains(const Peer *peer, const uint64_t *keys, size_t count, bool *__restrict found) {
    if (peer->ranges) {
        return peer->filter.may_contain(keys, keys + count, [&](uint64_t, bool is) { *found++ = is; });
    }
    for (size_t at = 0; at < count; at++) found[at] = peer->filter.may_contain(keys[at]);
}

uint64_t peer_bytes(const Peer *peer) { return peer->filter.capacity() / 8; }

void peer_free(Peer *peer) { delete peer; }
}
