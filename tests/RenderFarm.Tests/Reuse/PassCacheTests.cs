using RenderFarm.Coordinator.Reuse;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Tests.Scheduling.Simulation;

namespace RenderFarm.Tests.Reuse;

public sealed class PassCacheTests
{
    private const long Mebibyte = 1 << 20;
    private const double Day = 86400;

    private readonly Timeline _time = new();
    private readonly List<string> _freed = [];
    private readonly BlobHolds _holds;
    private readonly PassCache _cache;

    public PassCacheTests()
    {
        _holds = new BlobHolds(_freed.Add);
        _cache = new PassCache(10 * Mebibyte, _holds, _time);
    }

    private string Kept => string.Join(' ', _cache.Passes.Select(pass => pass.Folder).Order());

    [Fact]
    public void What_saves_least_for_its_bytes_goes_first()
    {
        Offer("dear", 4, seconds: 8);
        Offer("cheap", 4, seconds: 2);
        Offer("small", 1, seconds: 1);
        Offer("new", 3, seconds: 3);

        Assert.Equal("dear new small", Kept);
        Assert.Equal(["cheap"], _freed);
        Assert.Equal(8 * Mebibyte, _cache.Bytes);
    }

    [Fact]
    public void A_pass_that_is_not_used_gives_way_in_time()
    {
        Offer("old", 5, seconds: 50);
        Offer("used", 5, seconds: 20);
        Offer("new", 5, seconds: 10);
        Assert.Equal("old used", Kept);

        _time.RunFor(3 * Day);
        _cache.Touch("used");
        Offer("new", 5, seconds: 10);
        Assert.Equal("new used", Kept);
    }

    [Theory]
    [InlineData(6, 1000, 1)]
    [InlineData(1, 1000, 6)]
    [InlineData(1, 0.001, 1)]
    [InlineData(5, 4, 1)]
    public void Nothing_goes_for_a_pass_that_is_huge_or_one_of_a_long_run_or_cheap(int mebibytes, double seconds, int alike)
    {
        Offer("a", 2, seconds: 0.1);
        Offer("b", 3, seconds: 9);
        Offer("c", 4, seconds: 9);
        _cache.Offer("other", new PassCost(seconds, mebibytes * Mebibyte), alike);

        Assert.Equal("a b c", Kept);
    }

    [Fact]
    public void Eviction_frees_nothing_that_a_job_holds()
    {
        Offer("held", 1, seconds: 1);
        Offer("idle", 1, seconds: 1);
        _holds.Hold("job", "held");

        _cache.GiveUp();
        Assert.Equal(["idle"], _freed);

        _holds.ReleaseAll("job");
        Assert.Equal(["idle", "held"], _freed);
    }

    [Fact]
    public void After_a_full_store_it_stays_empty_for_a_while()
    {
        _cache.GiveUp();
        Offer("soon", 1, seconds: 1);
        _time.RunFor(601);
        Offer("later", 1, seconds: 1);

        Assert.Equal("later", Kept);
    }

    [Fact]
    public void A_lower_bound_after_a_restart_drops_the_least_useful()
    {
        _cache.Restore(Enumerable.Range(1, 4).Select(
            seconds => new CachedPass($"p{seconds}", new PassCost(seconds, 4 * Mebibyte), _time.GetUtcNow())));

        Assert.Equal("p3 p4", Kept);
        Assert.Equal(["p1", "p2"], _cache.TakeChanges().Order());
    }

    private void Offer(string folder, int mebibytes, double seconds) =>
        _cache.Offer(folder, new PassCost(seconds, mebibytes * Mebibyte), alike: 1);
}
