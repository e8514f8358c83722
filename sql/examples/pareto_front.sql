-- Which groups trade the protection of the function against that of the data best?
select function, k, t, dm_group, cross_sum, upper_sum, codewords
from dm_groups
where is_pareto
order by function, k, t, cross_sum;
