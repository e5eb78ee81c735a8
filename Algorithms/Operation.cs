namespace RenderFarm.Algorithms;

/// <summary>How an operation reads, which decides how it is planned.</summary>
internal enum OperationKind
{
    Generator,
    Point,
    Neighbourhood,
    Warp,
    Reduction,
    Iterated,
    Sequential,
}

/// <summary>Whether an operation reads the image that a step's <c>input</c> names.</summary>
internal enum InputUse
{
    None,

    /// <summary>Only where <c>input</c> is given.</summary>
    Optional,

    /// <summary>The step before, unless <c>input</c> names another.</summary>
    Required,
}

/// <summary>
/// What a step's own <c>width</c> and <c>height</c> do. One side alone keeps the aspect, but not a canvas's.
/// </summary>
internal enum Sizing
{
    /// <summary>The input is resized before the operation reads it.</summary>
    ResizeInput,

    /// <summary>The operation's image has a size of its own, and is resized afterwards.</summary>
    ResizeResult,

    /// <summary>The operation scales its input itself.</summary>
    Scale,

    /// <summary>The operation fills a canvas of that size from its input as it is.</summary>
    Canvas,
}

/// <summary>What a step's <c>op</c> names: a declaration of parameters, and a way to build nodes from them.</summary>
internal abstract class Operation(string name, OperationKind kind, string summary)
{
    public string Name { get; } = name;

    public OperationKind Kind { get; } = kind;

    public string Summary { get; } = summary;

    public abstract IReadOnlyList<Parameter> Parameters { get; }

    public virtual InputUse Input => Kind == OperationKind.Generator ? InputUse.None : InputUse.Required;

    public virtual Sizing Sizing => Sizing.ResizeInput;

    /// <summary>Whether a seamless image stays seamless.</summary>
    public virtual bool KeepsSeamless => true;

    /// <summary>
    /// Builds the step's image. It computes no pixels, and allocates nothing that grows with the image.
    /// </summary>
    /// <exception cref="BadJobException">The values do not fit together.</exception>
    public abstract ImageNode Build(StepContext step);
}
