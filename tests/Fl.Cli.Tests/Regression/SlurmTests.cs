namespace Fl.Cli.Tests;

/// <summary>Against a real one-node cluster, whose MaxArraySize is 3.</summary>
public class SlurmTests : SandboxTests
{
    private const string Hangs = "letrec f n = f n; check \"never\" (f 0);";

    private static readonly string Script = Path.Combine(Workspace.Root, ".ci", "slurm-cluster");
    private string? cluster;

    [OneTimeSetUp]
    public void StartCluster()
    {
        Array.ForEach(["slurmctld", "slurmd", "sbatch", "munged"], program => Workspace.Program(program));
        Assume.That(Environment.IsPrivilegedProcess, "slurmd needs root");
        cluster = Directory.CreateTempSubdirectory("flc-slurm").FullName;
        using var box = new Sandbox();
        var outcome = box.Execute(Script, "start", cluster);
        Assert.That(outcome.Status, Is.Zero, outcome.Errors);
    }

    [OneTimeTearDown]
    public void StopCluster()
    {
        if (cluster is not null)
        {
            using var box = new Sandbox();
            box.Execute(Script, "stop", cluster);
            Directory.Delete(cluster, recursive: true);
        }
    }

    [SetUp]
    public void UseCluster() => Box.Variables["SLURM_CONF"] = Path.Combine(cluster!, "slurm.conf");

    [Test]
    [Long]
    public void More_specs_than_the_array_allows_merge_into_one_report()
    {
        foreach (var name in "abcde")
        {
            Box.Write($"{name}-spec.fl", $"check \"{name}\" (argv = [\"{(name == 'd' ? "other" : "it's $here")}\"]);");
        }
        var outcome = Box.Run("test", ".", "--slurm", "--sbatch=--time=5", "--junit", "report.xml", "--", "it's $here");
        Assert.That((outcome.Status, outcome.Output.Contains("4 passed, 1 failed")), Is.EqualTo((1, true)), outcome.Output + outcome.Errors);
        Assert.That(File.ReadAllText(Box["report.xml"]), Does.Contain("tests=\"5\" failures=\"1\""));
        Assert.That(Box.Run("test", ".", "--slurm", "--sbatch=--partition=absent"), Has.Property("Status").EqualTo(2).And.Property("Errors").Contain("invalid partition"));
    }

    [TestCase(true)]
    [TestCase(false)]
    [Long]
    public void A_cancelled_task_is_an_error_and_Ctrl_C_cancels_the_array(bool byCtrlC)
    {
        Box.Write("a-spec.fl", Hangs);
        var process = Box.StartInterruptible("test", ".", "--slurm");
        Sandbox.Await(() => Queue().Contains("RUNNING"));
        Box.Execute("sh", "-c", byCtrlC ? $"kill -INT {process.Id}" : "scancel --name=flc");
        var outcome = Sandbox.Finish(process);
        Assert.That((outcome.Status, RegressionTests.Labels(outcome)), Is.EqualTo((2, "ERROR a")), outcome.Output);
        Sandbox.Await(() => Queue().Length == 0);
    }

    [Test]
    [Long]
    public void A_requeued_task_gives_its_result_and_a_pattern_in_the_folder_stays_text()
    {
        Box.Write("100%a/a-spec.fl", Hangs);
        var process = Box.Start("sh", "-c", "cd 100* && exec \"$0\" test . --slurm --sbatch=--requeue", Sandbox.Flc);
        Sandbox.Await(() => Queue().Contains("RUNNING") && Directory.GetFiles(Box.Path, "0.log", SearchOption.AllDirectories).Length == 1);
        Thread.Sleep(1500);
        Box.Write("100%a/a-spec.fl", "check \"now\" T;");
        var job = Box.Execute("squeue", "--noheader", "--format=%i").Output.Trim();
        Box.Execute("scontrol", "requeue", job);
        Sandbox.Await(() => Queue().Contains("PENDING"));

        // A node refuses a job that starts in the second in which it was stopped.
        Thread.Sleep(2500);
        Box.Execute("scontrol", "update", $"JobId={job}", "StartTime=now");
        var outcome = Sandbox.Finish(process);
        Assert.That((outcome.Status, RegressionTests.Labels(outcome)), Is.EqualTo((0, "PASS a")), outcome.Output);
    }

    [Test]
    [Long]
    public void A_backslash_in_the_folder_stays_text()
    {
        Box.Write("x\\y/a-spec.fl", "check \"a\" T;");
        Assert.That(RegressionTests.Labels(Box.Execute("sh", "-c", "cd x* && exec \"$0\" test . --slurm", Sandbox.Flc)), Is.EqualTo("PASS a"));
    }

    private string Queue() => Box.Execute("squeue", "--noheader", "--format=%T").Output;
}
