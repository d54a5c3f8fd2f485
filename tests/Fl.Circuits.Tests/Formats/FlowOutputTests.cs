using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

/// <summary>What layout and synthesis tools write around a plain inverter.</summary>
public class FlowOutputTests
{
    private const string Stage = "Mp n a vdd vdd pmos\nMn n a gnd gnd nmos\n";

    [TestCase("t.sp", "*\n" + Stage + "Rwire n y res_metal2 w=1u l=2u\n")]
    [TestCase("t.sp", "*\n" + Stage + "R1 n y 0\nDlow VPW a d\nDhigh a VNW d\n")]
    [TestCase("t.sp", "*\n.subckt load p vdd\n*.PININFO p:I\n.ends\n" + Stage + "R1 n y 0\nXload y vdd load\n")]
    [TestCase("t.sim", "x a vdd y vdd l=2 w=8 kit__pfet\nx a gnd y gnd kit__nfet\n")]
    public void TransistorsStillInvert(string name, string text) =>
        Assert.That(Waves(Netlists.Read(name, text), "a=000111", "y"), Does.Match("y=..1..0"));

    [TestCase("t.sp", "*\n.subckt source p vdd\n.ends\n" + Stage + "Xs n vdd source\n", "not defined")]
    [TestCase("t.sp", "*\n" + Stage + "Dforward VNW n d\n", "may conduct")]
    [TestCase("t.sim", "x a b y gnd amplifier\n", "outside this file")]
    public void WhatMightDriveIsStillRefused(string name, string text, string message) =>
        Assert.That(Netlists.Refusal(() => Netlists.Read(name, text)).Message, Does.Contain(message));

    [TestCase("LUT2_L I0=a I1=b LO=y\n.param INIT 0100", "y=0100")]
    [TestCase("LUT2_D I0=a I1=b LO=w O=y\n.param INIT 0100", "y=0100")]
    [TestCase("BUFGCE I=a CE=b O=y", "y=0011")]
    [TestCase("BUFGCE I=b CE=a O=y", "y=0001")]
    [TestCase("IBUFDS I=a IB=b O=y", "y=X01X")]
    public void XilinxCellsAreBuiltIn(string cell, string expected) =>
        Assert.That(Waves(Netlists.Read("t.blif", $".model t\n.inputs a b\n.outputs y\n.subckt {cell}\n.end\n"), "a=0011 b=0101", "y"), Is.EqualTo(expected));

    [Test]
    public void AnUndeclaredCellIsPassedOverOnlyIfItMarksAScope()
    {
        static string Design(string note) => $"""
            (edif t (edifVersion 2 0 0) (library l (cell t (cellType GENERIC) (view v (viewType NETLIST)
              (interface (port a (direction INPUT)) (port y (direction OUTPUT)))
              (contents (instance gone (viewRef v (cellRef id9)) {note}) (net n (joined (portRef a) (portRef y))))))))
            """;
        Assert.That(Waves(Netlists.Read("t.edf", Design("(property TYPE (string \"module\"))")), "a=01", "y"), Is.EqualTo("y=01"));
        Assert.That(Netlists.Refusal(() => Netlists.Read("t.edf", Design(""))).Message, Does.Contain("id9"));
    }

    [TestCase(".subckt $check A=a EN=a TRG=a\n.cname ok\n.param FLAVOR \"assert\"\n.param TRG_POLARITY \n")]
    [TestCase(".subckt $assume A=a EN=a\n.subckt $assert A=y EN=a\n")]
    public void ABlifFileWithChecksLoadsAndRefusesTheirProof(string checks)
    {
        var circuit = Netlists.Read("t.blif", $".model t\n.inputs a\n.outputs y\n{checks}.names a y\n0 1\n.end\n");
        Assert.That(Trajectory.Waves(circuit, "a=01", "y"), Is.EqualTo("y=10"));
        Assert.That(Property.Of(circuit).Select(property => (property.Kind, property.Place)), Is.EqualTo([(PropertyKind.Unsupported, "t.blif:4")]));
    }
}
