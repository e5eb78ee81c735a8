using RenderFarm.Algorithms.Geometry;
using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Jobs;

/// <summary>What a step's own <c>width</c>, <c>height</c> and <c>wrap</c> do, for every operation alike.</summary>
internal static class StepSize
{
    /// <summary>The size that the operation builds at. Percentages are of the input's sides, or else the job's.</summary>
    public static (long Width, long Height) Of(Arguments step, Operation operation, ImageShape? input, JobSettings job)
    {
        var (width, height) = (input?.Width ?? job.Width, input?.Height ?? job.Height);
        return operation.Sizing == Sizing.ResizeResult
            ? (width, height)
            : Stated(step, job, width, height, keepsAspect: input is not null && operation.Sizing != Sizing.Canvas);
    }

    /// <summary>The size that the operation's image is given in the end.</summary>
    public static (long Width, long Height) OfResult(
        Arguments step, Operation operation, ImageShape result, JobSettings job) =>
        operation.Sizing == Sizing.ResizeResult
            ? Stated(step, job, result.Width, result.Height, keepsAspect: true)
            : (result.Width, result.Height);

    /// <summary>The input as the operation reads it. The wrap comes first, since resizing reads across the edges.</summary>
    public static ImageNode FitInput(ImageNode input, Arguments step, Operation operation, int width, int height)
    {
        input = Window.Rewrap(input, step.Get(JobFields.Wrapping, input.Shape.Wrap));
        return operation.Sizing == Sizing.ResizeInput ? Resizing.To(input, width, height) : input;
    }

    private static (long Width, long Height) Stated(
        Arguments step, JobSettings job, int width, int height, bool keepsAspect)
    {
        var across = step.Find(JobFields.StepWidth) is { } wide ? job.InPixels(wide, width).At(0) : (double?)null;
        var down = step.Find(JobFields.StepHeight) is { } high ? job.InPixels(high, height).At(0) : (double?)null;
        return (
            Whole(across ?? (keepsAspect ? down * width / height : null) ?? width),
            Whole(down ?? (keepsAspect ? across * height / width : null) ?? height));
    }

    private static long Whole(double pixels) => (long)Math.Clamp(pixels + 0.5, 1, 1e15);
}
