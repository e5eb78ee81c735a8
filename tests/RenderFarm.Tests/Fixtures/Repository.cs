namespace RenderFarm.Tests.Fixtures;

/// <summary>Finds the checkout that the tests were built in.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    private static string FindRoot(string? folder) =>
        folder is null ? throw new DirectoryNotFoundException("The tests must run inside the checkout.")
        : File.Exists(Path.Combine(folder, "RenderFarm.sln")) ? folder
        : FindRoot(Path.GetDirectoryName(folder));
}
