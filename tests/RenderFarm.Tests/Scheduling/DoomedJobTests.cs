using RenderFarm.Algorithms;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Tests.Scheduling.Simulation;

namespace RenderFarm.Tests.Scheduling;

/// <summary>Jobs that were accepted and can never complete. Seconds here are the fake clock's.</summary>
public sealed class DoomedJobTests
{
    private const string Frames = """ "width": 32, "height": 32, "frames": "0-39" """;

    private readonly SimulatedFarm _farm = new();
    private readonly Brittle _operation = new();

    public DoomedJobTests() => _farm.AddWorkers(2);

    [Theory]
    [InlineData(nameof(Stage.AddNeeds), 0)]
    [InlineData(nameof(Stage.AddNeeds), 20)]
    [InlineData(nameof(Stage.ResultFor), 0)]
    [InlineData(nameof(Stage.ResultFor), 39)]
    [InlineData(nameof(Stage.Parts), 20)]
    [InlineData(nameof(Stage.TaskPixels), 0)]
    [InlineData(nameof(Stage.PassBytes), 0)]
    public void An_operation_that_throws_while_it_is_scheduled_fails_its_job_alone_with_the_cause(string member, int frame)
    {
        var plan = BrittlePlan(Frames);
        _operation.Breaks = (member, frame);

        var (doomed, innocent) = (_farm.Submit(plan), _farm.Submit(SimulatedJob.PlanOf("slide", Frames)));
        _farm.Finish(doomed);
        _farm.Finish(innocent);

        innocent.AssertCompleted();
        Assert.Equal($"its tasks cannot be planned: {member} is broken", doomed.Failure?.Message);
        Assert.Empty(_farm.Coordinator.Scheduler.Jobs);
    }

    [Fact]
    public void One_that_throws_only_when_a_lost_blob_is_traced_back_fails_its_job_too()
    {
        var job = _farm.Submit(BrittlePlan(""" "width": 8192, "height": 8192 """));
        _farm.Time.RunUntil(() => job.TasksDone > 66);

        _operation.Breaks = (nameof(Stage.AddNeeds), 0);
        _farm.Store.Folders.ToList().ForEach(folder => _farm.Store.Lose(folder));
        _farm.Finish(job);

        Assert.EndsWith("AddNeeds is broken", job.Failure?.Message);
    }

    [Fact]
    public void A_file_that_a_working_store_keeps_refusing_fails_its_job_after_a_minute_and_a_retry_only_joins()
    {
        var job = _farm.Submit(SimulatedJob.PlanOf("", """ "width": 32, "height": 32 """));
        _farm.Unwritable = job.Id;

        Assert.InRange(_farm.Finish(job), 60, 66);
        Assert.Equal("$.outputs[0].path", job.Failure?.Path);
        Assert.EndsWith(".tif': File name too long", job.Failure?.Message);

        (_farm.Unwritable, job.HasEnded) = (null, false);
        _farm.Coordinator.Schedule(job);
        _farm.Finish(job);
        job.AssertCompleted();
        Assert.Equal(1, job.Runs);
    }

    [Fact]
    public void A_full_store_is_waited_for_however_long_it_takes()
    {
        var job = _farm.Submit(SimulatedJob.PlanOf("", """ "width": 32, "height": 32 """));
        _farm.Time.RunUntil(() => job.TasksDone == 1);

        _farm.Store.IsFull = true;
        _farm.Time.RunFor(600);
        Assert.False(job.HasEnded);
        _farm.Store.IsFull = false;
        _farm.Finish(job);

        job.AssertCompleted();
        Assert.Contains(_farm.Troubles, trouble => trouble.EndsWith("No space left on device", StringComparison.Ordinal));
    }

    /// <summary>Counted while the operation is sound, as a long job is by its first frames.</summary>
    private JobPlan BrittlePlan(string settings)
    {
        var catalogue = new Catalogue([.. Catalogue.Standard.Operations, _operation]);
        var plan = SimulatedJob.PlanOf("brittle", settings, environment: JobEnvironment.Standard with { Catalogue = catalogue });
        Assert.NotEqual(0, plan.Census.Total);
        return plan;
    }

    private sealed class Brittle() : Operation("toy-brittle", OperationKind.Iterated, "")
    {
        /// <summary>The member of its stage that throws, and from which frame on.</summary>
        public (string Member, int Frame) Breaks { get; set; }

        public override IReadOnlyList<Parameter> Parameters => [];

        public override ImageNode Build(StepContext step) => new StageImage(new BrittleStage(this, step.Input));
    }

    private sealed class BrittleStage(Brittle operation, ImageNode input) : TiledStage(input.Shape, [input], isAnimated: true)
    {
        public override string Kind => "brittle";

        public override long TaskPixels => Checked(base.TaskPixels, nameof(TaskPixels), 0);

        public override long PassBytes => Checked(base.PassBytes, nameof(PassBytes), 0);

        public override long Parts(Pass pass) => Checked(base.Parts(pass), nameof(Parts), pass.Frame);

        public override Pass ResultFor(int frame) => Checked(base.ResultFor(frame), nameof(ResultFor), frame);

        public override void AddNeeds(Pass pass, PassNeeds needs) =>
            base.AddNeeds(Checked(pass, nameof(AddNeeds), pass.Frame), needs);

        public override void Run(StageTask task) => throw new NotSupportedException("Simulated workers run nothing.");

        private T Checked<T>(T value, string member, int frame) =>
            operation.Breaks.Member == member && frame >= operation.Breaks.Frame
                ? throw new ArithmeticException($"{member} is broken")
                : value;
    }
}
