using System.Xml.Linq;

namespace RenderFarm.Tests.Docs;

public sealed class DependenciesPageTests
{
    [Fact]
    public void Every_package_that_a_project_names_has_a_row()
    {
        var packages = XDocument.Load(Repository.PathOf("Directory.Packages.props")).Descendants("PackageVersion")
            .Select(package => (string?)package.Attribute("Include")).ToList();
        var listed = File.ReadLines(Repository.PathOf("docs/dependencies.md"))
            .Where(line => line.StartsWith('|'))
            .SelectMany(row => row.Split('|')[1].Split(',', StringSplitOptions.TrimEntries));
        Assert.NotEmpty(packages);
        Assert.Empty(packages.Except(listed));
    }
}
