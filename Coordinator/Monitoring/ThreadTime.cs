using System.Diagnostics;
using System.Runtime.InteropServices;

namespace RenderFarm.Coordinator.Monitoring;

/// <summary>A thread's own processor time, which other programs do not disturb. Off Linux it is the wall's.</summary>
internal static partial class ThreadTime
{
    private const int ThreadClock = 3;

    public static double Now => OperatingSystem.IsLinux() && GetTime(ThreadClock, out var time) == 0
        ? time.Seconds + time.Nanoseconds / 1e9
        : (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;

    /// <summary>The seconds that some work takes.</summary>
    public static double Of(Action work)
    {
        var start = Now;
        work();
        return Now - start;
    }

    [LibraryImport("libc", EntryPoint = "clock_gettime")]
    private static partial int GetTime(int clock, out TimeSpec time);

    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
