using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

public class SpiceDialectTests
{
    private const string Leaf = ".subckt leaf a\nM1 a a 0 0 nmos w={k} l=1\n.ends\n";
    private const string Hiding = ".param k=5\n.subckt s a k=2\nM1 a a 0 0 nmos w={k} l=1\n.ends\nX1 a s k=3\n";
    private const string Gated = ".subckt s a vdd gnd\nM1 a a vdd 0 pmos\nM2 a a gnd 0 nmos\n.ends\n";

    // A channel conducts W/L, and a resistor 4000/R.
    [TestCase("M1 a a 0 0 nmos w=2 l=1 mult=4 m=4", 8)]
    [TestCase("M1 a a 0 0 nmos w=2 l=1 ad=1,m=4", 8)]
    [TestCase("M1 a a 0 0 nmos (w=2, l = 1, m=max(1,4))", 8)]
    [TestCase("M1 a a 0 0 nmos off w=2 l=1", 2)]
    [TestCase("M1 a $1 0 0 nmos w=2 l=1 $was m=4", 2)]
    [TestCase("M1 a a 0 0 nmos w=2 l=1 // m=4", 2)]
    [TestCase("M1 a a 0 0 nmos w={2**3**2} l=1", 64)]
    [TestCase(".param k=1,j=3\nM1 a a 0 0 nmos w=j l=k", 3)]
    [TestCase(".param k=1\n" + Leaf + ".subckt s a k=2\nX1 a leaf\n.ends\nX1 a s k=3\nX2 b s\nX3 c leaf", 6)]
    [TestCase(".subckt s a m=2\nM1 a a 0 0 nmos w=1 l=1 m={m}\n.ends\nX1 a s m=3", 3)]
    [TestCase(".param k=9\n.subckt s a params:k=2\nM1 a a 0 0 nmos w=k l=1\n.ends\nX1 a s", 2)]
    [TestCase(Hiding + ".option post parhier=local", 3)]
    [TestCase(Hiding + ".option parhier=global post", 5)]
    [TestCase("R1 a 0 1d+3", 4)]
    [TestCase("R1 a 0 1 scale=1k", 4)]
    [TestCase(".param big=1k\nR1 a 0 big 0.001", 4)]
    [TestCase("*.MEGA\nR1 a 0 0.001M", 4)]
    [TestCase("R1 a 0 sky130_fd_pr__res_generic_po w=0.482 l=10", 4)]
    public void ACardConductsAsStated(string deck, double conductance) =>
        Assert.That(Netlists.Read("f.sp", $"*\n{deck}").Parts.Network!.Transistors.Sum(device => device.Conductance), Is.EqualTo(conductance).Within(0.01).Percent);

    [TestCase(".param v=3\n.model load nmos(vto={-v})")]
    [TestCase(".model load nmos vto=-3000m")]
    [TestCase(".model load pmos vto=3")]
    public void AThresholdPastZeroMakesADepletionDevice(string model) =>
        Assert.That(Netlists.Read("f.sp", $"{model}\nM1 vdd g y 0 load").Parts.Network!.Transistors.Single().Channel, Is.EqualTo(Channel.Depletion));

    [TestCase("*.CONNECT m y\n.subckt f a y\nM1 m a vdd vdd pmos\nM2 y a 0 0 nmos\n.ends")]
    [TestCase(".subckt f a y\nM1 m a vdd vdd pmos\n*.J m y\nM2 y a 0 0 nmos\n.ends")]
    [TestCase(".model spare nmos vto={unset}\nM1 m a vdd vdd pmos\n*.J m y\nM2 y a 0 0 nmos")]
    [TestCase(".global vdd $and m\n.subckt i a y\nM1 m a vdd vdd pmos\nM2 m a 0 0 nmos\nR1 m y 1\n.ends\nX1 a y i\nX2 y z i")]
    [TestCase(".global vdd\n.subckt i a y vdd gnd\nM1 y a vdd vdd pmos\nM2 y a gnd 0 nmos\n.ends\nV1 vdd metered 0\nX1 a x1.y metered vss i\nR1 x1.y y 1")]
    public void NetsJoinAsStated(string deck)
    {
        using var netlists = new Netlists().With("f.sp", deck);
        Assert.That(Waves(netlists.Load("f.sp"), "a=010", "y"), Is.EqualTo("y=X10"));
        Assert.That(netlists.Warnings, Is.Empty);
    }

    [TestCase(".global vdd\n" + Gated + "X1 a gated 0 ¦s", "global net of that name")]
    [TestCase(Gated + "X1 a vdd 0 s\nR1 ¦x1.inner 0 1k", "reaches into")]
    [TestCase("*\nR1 a 0 ¦{-2**2}", "disagree on the sign")]
    [TestCase("*\nR1 a 0 ¦2 * 500", "needs quotes")]
    [TestCase("*\nM1 a a 0 n ¦pmos,w=1 l=1", "expected NAME=VALUE")]
    [TestCase(".option ¦parhier=both", "parhier=local")]
    public void WhatCannotBeReadOneWayIsRefused(string marked, string message) => Netlists.Refuses("f.sp", marked, message);

    [TestCase(Hiding, "HSPICE would")]
    [TestCase(".param p=4\n.subckt s a p=1 n=1\nM1 a a 0 0 nmos w=n l=1\n.ends\nX1 a s n={p/2}", "ngspice would")]
    [TestCase(Gated + "X1 a vdd gated s", "global net of that name")]
    [TestCase("*.connect a b\nM1 a b 0 0 nmos", "for a comment")]
    [TestCase("*.J a ==b\nM1 a b 0 0 nmos", "form of *.J")]
    [TestCase(".model load nmos vto={unset}\nM1 a a 0 0 load\nM2 b b 0 0 load", "cannot be worked out")]
    [TestCase(".model load.1 nmos vth0={unset}\nM1 a a 0 0 load", "cannot be worked out")]
    [TestCase(".param v=1\n.subckt s a v=-3\n.model load nmos vto={v}\nM1 a a 0 0 load\n.ends\nX1 a s", "cannot be worked out")]
    [TestCase("*.EQUIV P=nmos\nM1 a a 0 0 P", "not applied")]
    public void WhereToolsDifferThereIsAWarning(string deck, string message)
    {
        using var netlists = new Netlists().With("f.sp", deck);
        netlists.Load("f.sp");
        Assert.That(netlists.Warnings.Select(warning => warning.Message), Has.One.Contains(message));
    }
}
