using System.Diagnostics;

namespace Strands.Cli;

/// <summary>
/// Decides when the progress bar is on the screen: once nothing else has been written for a second, and until something is.
/// The bar has a thread of its own, so it moves even while one chunk takes long. A short run never loads the code that draws it.
/// </summary>
internal sealed class ProgressDisplay : IDisposable
{
    private static readonly TimeSpan QuietTime = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan FrameTime = TimeSpan.FromMilliseconds(100);

    private readonly object _gate = new();
    private readonly Stream _screen;
    private InputProgress? _input;
    private long _lastWrite = Stopwatch.GetTimestamp();
    private bool _isShown;
    private bool _isClosed;

    public ProgressDisplay(Stream screen)
    {
        _screen = screen;
        new Thread(Watch) { IsBackground = true, Name = "Progress" }.Start();
    }

    private bool IsWanted => !_isClosed && _input is not null && Stopwatch.GetElapsedTime(_lastWrite) >= QuietTime;

    /// <summary>Turns to another input, or with null to none.</summary>
    public void Follow(InputProgress? input)
    {
        lock (_gate)
            _input = input;
    }

    /// <summary>Returns once the bar is off the screen. It stays off for a second.</summary>
    public void Hide()
    {
        lock (_gate)
        {
            while (_isShown)
            {
                _lastWrite = Stopwatch.GetTimestamp();
                Monitor.PulseAll(_gate);
                Monitor.Wait(_gate);
            }
            _lastWrite = Stopwatch.GetTimestamp();
        }
    }

    public void Dispose()
    {
        lock (_gate)
            _isClosed = true;
        Hide();
    }

    private void Watch()
    {
        lock (_gate)
        {
            while (!_isClosed)
            {
                if (NextFrame() is { } input)
                    Show(input);
            }
        }
    }

    private void Show(InputProgress input)
    {
        _isShown = true;
        try
        {
            ProgressBar.Draw(_screen, input, NextFrame, onInterrupt: Dispose);
        }
        catch (IOException)
        {
            // The terminal has gone, which is no reason to stop the parse.
            _isClosed = true;
        }
        _isShown = false;
        Monitor.PulseAll(_gate);
    }

    /// <summary>Waits, which is the only time that this thread lets go of the lock, and gives what to draw, if anything.</summary>
    private InputProgress? NextFrame()
    {
        Monitor.Wait(_gate, FrameTime);
        return IsWanted ? _input : null;
    }
}
