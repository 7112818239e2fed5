// Cores 1 to 4 of a chip hand a number round, and each takes one step of Collatz's sequence with it.
#include <spin1_api.h>

#define CORES 4
#define START 27
#define TICK_US 1000
#define TICKS 5

static uint steps;

static uint __attribute__((noinline)) collatz(uint number) {
    steps++;
    return number % 2 == 0 ? number / 2 : 3 * number + 1;
}

// A packet's key is its sender.
static void on_packet(uint key, uint number) {
    if (number == 1) {
        io_printf(IO_BUF, "Core %u sent 1.\n", key);
    } else {
        spin1_send_mc_packet(spin1_get_core_id(), collatz(number), WITH_PAYLOAD);
    }
}

static void on_tick(uint tick, uint unused) {
    if (tick == 1 && spin1_get_core_id() == 1) {
        on_packet(0, START);
    }
    if (tick == TICKS) {
        io_printf(IO_BUF, "I took %u steps.\n", steps);
        spin1_exit(0);
    }
}

void c_main(void) {
    uint core = spin1_get_core_id();
    rtr_mc_set(rtr_alloc(1), core, 0xffffffff, MC_CORE_ROUTE(core % CORES + 1));
    spin1_set_timer_tick(TICK_US);
    spin1_callback_on(MCPL_PACKET_RECEIVED, on_packet, 0);
    spin1_callback_on(TIMER_TICK, on_tick, 1);
    spin1_start(SYNC_WAIT);
}
