"""Models whose global behaviour is known, by family. Each has its equations and its disease-free states."""

FAMILIES = {
    "seir": ("S'=L-b*S*I-m*S; E'=b*S*I-(s+m)*E; I'=s*E-(g+m+d)*I; R'=g*I-m*R", "S"),
    "stages": (
        "S'=L-l*S-m*S; I1'=l*S-(a1+m)*I1; I2'=a1*I1-(a2+m)*I2; I3'=a2*I2-(a3+m)*I3; l=b1*I1+b2*I2+b3*I3",
        "S",
    ),
    "relapse": ("S'=L-b*S*I-m*S; E'=(1-p)*b*S*I+r*T-(k+m)*E; I'=p*b*S*I+k*E-(g+m)*I; T'=g*I-(r+m)*T", "S"),
    "groups": (
        "S1'=L1-l1*S1-m*S1; I1'=l1*S1-(g1+m)*I1; S2'=L2-l2*S2-m*S2; I2'=l2*S2-(g2+m)*I2;"
        "l1=b11*I1+b12*I2; l2=b21*I1+b22*I2",
        "S1 S2",
    ),
    "vector": (
        "Sh'=Lh-a*Sh*Iv/Nh-m*Sh; Ih'=a*Sh*Iv/Nh-(g+m)*Ih; Rh'=g*Ih-m*Rh;"
        "Sv'=Lv-c*Sv*Ih/Nh-u*Sv; Iv'=c*Sv*Ih/Nh-u*Iv; Nh=Sh+Ih+Rh",
        "Sh Sv",
    ),
    "reservoir": ("S'=L-l*S-m*S; I'=l*S-(g+m)*I; B'=x*I-d*B; l=be*B/(K+B)+bh*I", "S"),
    "saturating": ("S'=L-b*S*I/(1+a*I)-m*S; E'=b*S*I/(1+a*I)-(s+m)*E; I'=s*E-(g+m)*I", "S"),
    "vaccine": ("S'=L-b*S*I-(m+v)*S+w*V; V'=v*S-c*V*I-(m+w)*V; I'=b*S*I+c*V*I-(g+m)*I", "S V"),
    "limit": ("S'=L-b*S*I/N-m*S+w*R; I'=b*S*I/N-(g+m)*I; R'=g*I-(m+w)*R; N=S+I+R", "S"),
    "sirs with deaths": ("S'=L-b*S*I-m*S+w*R; I'=b*S*I-(g+m+d)*I; R'=g*I-(m+w)*R", "S"),
    "closed": ("S'=-b*S*I/N+w*R; I'=b*S*I/N-g*I; R'=g*I-w*R", "S"),
    "closed with births": ("S'=m*N-b*S*I/N-m*S; I'=b*S*I/N-(g+m)*I; R'=g*I-m*R; N=S+I+R", "S"),
    "proportions": ("x'=(1-x)*(a*x+b*y)-r*x; y'=(1-y)*(c*x+d*y)-u*y", ""),
    "logistic": ("S'=r*S*(1-S/K)-b*S*I; I'=b*S*I-d*I", "S"),
}
