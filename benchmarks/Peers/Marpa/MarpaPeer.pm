# What the Marpa::R2 peers share: reading files, the thin interface, and measuring.
package MarpaPeer;

use v5.36;
use Exporter 'import';
use List::Util 'min';
use Marpa::R2;
use Time::HiRes qw(clock_gettime CLOCK_MONOTONIC);

our @EXPORT_OK = qw(read_text thin_grammar recognize bocage measure);

my $TIMED_RUNS = 3;

# By default glibc gives freed memory back to the system, and a warm run then spends most of its time in page faults.
# The setting is read only when a process starts.
if (!exists $ENV{MALLOC_TRIM_THRESHOLD_}) {
    $ENV{MALLOC_TRIM_THRESHOLD_} = 1 << 40;
    exec $^X, $0, @ARGV or die "$^X: $!\n";
}

sub read_text ($path) {
    open my $file, '<:encoding(UTF-8)', $path or die "$path: $!\n";
    local $/;
    return scalar <$file>;
}

# Each rule is [left side, right side...], and the first is the start rule. Returns the grammar, and its symbols by name.
sub thin_grammar (@rules) {
    my $grammar = Marpa::R2::Thin::G->new({ if => 1 });
    $grammar->force_valued();
    my %symbols;
    for my $rule (@rules) {
        my ($left, @right) = map { $symbols{$_} //= $grammar->symbol_new() } @$rule;
        $grammar->rule_new($left, \@right);
    }
    $grammar->start_symbol_set($symbols{ $rules[0][0] });
    $grammar->precompute();
    return ($grammar, \%symbols);
}

# Dies at a token that the grammar cannot use.
sub recognize ($grammar, $tokens) {
    my $recognizer = Marpa::R2::Thin::R->new($grammar);
    $recognizer->start_input();
    for my $token (@$tokens) {
        $recognizer->alternative($token, 1, 1);
        $recognizer->earleme_complete();
    }
    return $recognizer;
}

# Dies unless the tokens read are a whole sentence.
sub bocage ($recognizer) {
    return Marpa::R2::Thin::B->new($recognizer, $recognizer->latest_earley_set());
}

# Prints "seconds=S peak_bytes=B": the best time after a run to warm up, and the most memory that the process has held.
sub measure ($work) {
    $work->();
    my $seconds = min map { seconds_of($work) } 1 .. $TIMED_RUNS;
    my ($kilobytes) = read_text('/proc/self/status') =~ /^VmHWM:\s*(\d+)/m;
    printf "seconds=%.6f peak_bytes=%d\n", $seconds, 1024 * $kilobytes;
}

sub seconds_of ($work) {
    my $start = clock_gettime(CLOCK_MONOTONIC);

    # Holding the result keeps the cost of freeing it out of the time.
    my $result = $work->();
    return clock_gettime(CLOCK_MONOTONIC) - $start;
}

1;
