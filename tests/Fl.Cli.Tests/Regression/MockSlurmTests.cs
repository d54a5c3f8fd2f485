namespace Fl.Cli.Tests;

/// <summary>What the one-node cluster cannot show, with scripts in the place of Slurm's commands.</summary>
public class MockSlurmTests : SandboxTests
{
    [SetUp]
    public void MockCommands()
    {
        Box.Variables["PATH"] = $"{Box["bin"]}:{Environment.GetEnvironmentVariable("PATH")}";
        Mock("scontrol", "case $1 in --clusters=far) echo 'MaxArraySize            = 1';; *) echo 'MaxArraySize            = 1001';; esac");
        Mock("sbatch", "for script; do :; done; echo \"$script\" > script; echo '7;far'");
        Mock("scancel", "");
        Box.Write("a-spec.fl", "check \"a\" T;");
        Box.Write("b-spec.fl", "check \"b\" T;");
    }

    [Test]
    [Long]
    public void The_array_fits_the_cluster_that_is_named_and_outlasts_its_controller_being_down()
    {
        (Box.Variables["SBATCH_WAIT"], Box.Variables["SQUEUE_STATES"]) = ("1", "PD");
        Mock("squeue", "[ $(wc -l < squeue.log) -gt 32 ] || { echo 'Unable to contact slurm controller' >&2; exit 1; }; SLURM_ARRAY_TASK_ID=0 sh \"$(cat script)\"");
        var outcome = Box.Run("test", ".", "--slurm", "--sbatch=--clusters=near,far", "--sbatch=--quiet");
        Assert.That((outcome.Status, RegressionTests.Labels(outcome)), Is.EqualTo((0, "PASS a PASS b")), outcome.Output + outcome.Errors);
        Assert.That(File.ReadAllText(Box["sbatch.log"]), Does.StartWith("[] ").And.Contain("--array=0-0").And.Not.Contain("--quiet"));
        Assert.That(File.ReadAllLines(Box["squeue.log"]), Is.All.StartWith("[] --clusters=far ").And.All.EndWith("--jobs=7"));
    }

    [Test]
    [Long]
    public void Results_that_appear_during_a_slow_query_are_kept_and_j_throttles_the_array()
    {
        Mock("squeue", "for task in 0 1; do SLURM_ARRAY_TASK_ID=$task sh \"$(cat script)\"; done; sleep 6");
        var outcome = Box.Run("test", ".", "--slurm", "-j", "1");
        Assert.That((outcome.Status, RegressionTests.Labels(outcome)), Is.EqualTo((0, "PASS a PASS b")), outcome.Output + outcome.Errors);
        Assert.That(File.ReadAllText(Box["sbatch.log"]), Does.Contain("--array=0-1%1 "));
    }

    [Test]
    public void A_job_that_could_not_be_cancelled_is_named()
    {
        Mock("squeue", "echo 7_0");
        Mock("scancel", "echo 'Unable to contact slurm controller' >&2; exit 1");
        var process = Box.StartInterruptible("test", ".", "--slurm");
        Sandbox.Await(() => File.Exists(Box["squeue.log"]));
        Box.Execute("sh", "-c", $"kill -INT {process.Id}");
        Assert.That(Sandbox.Finish(process), Has.Property("Status").EqualTo(2).And.Property("Output").Contain("job 7 may still be running"));
    }

    private void Mock(string name, string body) =>
        Box.Execute("chmod", "+x", Box.Write($"bin/{name}", $"#!/bin/sh\necho \"[$SBATCH_WAIT$SQUEUE_STATES] $*\" >> {name}.log\n{body}\n"));
}
