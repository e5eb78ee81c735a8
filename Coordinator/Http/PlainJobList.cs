using System.Net;
using RenderFarm.Coordinator.Jobs;

namespace RenderFarm.Coordinator.Http;

/// <summary>The recent jobs as markup, for a reader of the front page that runs no scripts.</summary>
internal static class PlainJobList
{
    private const int Count = 25;

    public static string Of(Farm farm)
    {
        var items = farm.Read(sql => sql.Rows(
            "SELECT id, coalesce(name, ''), lower(state) FROM jobs ORDER BY number DESC LIMIT $1",
            row => $"""
                <li><a href="/api/jobs/{Encode(row.GetString(0))}">{Encode(row.GetString(0))}</a>
                {Encode(row.GetString(1))}: {Encode(row.GetString(2))}</li>
                """,
            Count).ToList());
        return $"<h1>Recent jobs</h1><ul>{string.Concat(items)}</ul>";
    }

    private static string Encode(string text) => WebUtility.HtmlEncode(text);
}
